//! The target of `cargo xtask fuzz`. Built without the fuzzer, it replays the files that it is given.

#![cfg_attr(fuzzing, no_main)]

use vcsp_core::formats::Format;
use vcsp_core::testing::read_every_way;

#[cfg(fuzzing)]
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // One format for each input keeps the fuzzer quick, and a change of length tries another.
    read_every_way(bytes, &[Format::ALL[bytes.len() % Format::ALL.len()]]);
});

#[cfg(not(fuzzing))]
fn main() -> std::io::Result<()> {
    for path in std::env::args_os().skip(1) {
        read_every_way(&std::fs::read(path)?, Format::ALL);
    }
    Ok(())
}
