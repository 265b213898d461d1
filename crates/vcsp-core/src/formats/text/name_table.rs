//! Numbering names in order of appearance.

use std::collections::HashMap;

/// A short name is its own key, so looking it up follows no pointer. In a large file, each would miss the cache.
const SHORT: usize = 12;

#[derive(Default)]
pub struct NameTable {
    short: HashMap<[u8; SHORT], u32>,
    long: HashMap<String, u32>,
    pub names: Vec<String>,
}

impl NameTable {
    pub fn get(&self, name: &str) -> Option<u32> {
        match short_key(name) {
            Some(key) => self.short.get(&key).copied(),
            None => self.long.get(name).copied(),
        }
    }

    /// The name's number, which is the next one if it is new.
    pub fn place(&mut self, name: &str) -> u32 {
        self.get(name).unwrap_or_else(|| {
            let place = self.names.len() as u32;
            self.names.push(name.to_owned());
            match short_key(name) {
                Some(key) => self.short.insert(key, place),
                None => self.long.insert(name.to_owned(), place),
            };
            place
        })
    }
}

/// Text has no NUL bytes, so padding with them keeps names apart.
fn short_key(name: &str) -> Option<[u8; SHORT]> {
    let mut key = [0; SHORT];
    key.get_mut(..name.len())?.copy_from_slice(name.as_bytes());
    Some(key)
}
