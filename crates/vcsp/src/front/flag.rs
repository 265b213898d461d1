//! An option as a front end offers it.

use vcsp_core::internal::Declaration;

/// One flag of the command, which is also one keyword in Python.
#[derive(Clone, Debug)]
pub struct Flag {
    /// Its name and documentation.
    pub declared: Declaration,
    /// How it is written.
    pub form: Form,
    /// The texts that it takes. Empty if they are too many to list.
    pub choices: Vec<Choice>,
    /// Says what is wrong with a text, so that it can be refused before a large file is read.
    pub check: fn(&str) -> Result<(), String>,
    /// The part of the help that lists it.
    pub heading: Option<&'static str>,
}

/// How a flag is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// `--exact`.
    Switch,
    /// A switch for each choice, such as `--maximize` and `--minimize`.
    Switches,
    /// `--seed 3`.
    Value,

    /// `--test rows.csv`: a file to read, which no output may replace.
    Input,
    /// `--rules steepest,zadeh`.
    List,
    /// `--where drug=A --where dose=2`.
    Pairs,
}

/// One of the texts that a flag takes.
#[derive(Clone, Copy, Debug)]
pub struct Choice {
    /// The text.
    pub name: &'static str,
    /// Another spelling, which the help does not list.
    pub alias: Option<&'static str>,
    /// Its own line of help, where it is a switch.
    pub help: Option<&'static str>,
}

impl From<&'static str> for Choice {
    fn from(name: &'static str) -> Self {
        Self {
            name,
            alias: None,
            help: None,
        }
    }
}

impl Flag {
    /// A flag that takes any text, or else the declared choices.
    pub fn new(declared: Declaration, form: Form) -> Self {
        Self {
            declared,
            form,
            choices: declared.choices.iter().map(|&name| name.into()).collect(),
            check: |_| Ok(()),
            heading: None,
        }
    }

    /// The first paragraph of its documentation, as a line of help.
    /// A last sentence "The default is 8." becomes `[default: 8]`.
    pub fn help(&self) -> String {
        let lines = self.declared.doc.lines().map(str::trim);
        let paragraph: Vec<&str> = lines.take_while(|line| !line.is_empty()).collect();
        let text = paragraph.join(" ").replace('`', "");
        let text = text.trim_end_matches('.');
        match text.split_once(". The default is ") {
            Some((meaning, default)) => format!("{meaning} [default: {default}]"),
            None => text.to_owned(),
        }
    }
}
