//! A flag for each option that the library declares.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::builder::{PossibleValue, PossibleValuesParser, Resettable};
use clap::{Arg, ArgAction, ArgGroup, ArgMatches, Command, value_parser};
use vcsp::front::{self, Flag, Form, Given, Options, Text};

/// Adds flags to a command. Those with no heading of their own are listed under `heading`.
pub fn add(mut command: Command, flags: &[Flag], heading: Option<&'static str>) -> Command {
    for flag in flags {
        let heading = flag.heading.or(heading);
        if flag.form != Form::Switches {
            command = command.arg(argument(flag).help_heading(heading));
            continue;
        }
        for choice in &flag.choices {
            let switch = Arg::new(choice.name).long(choice.name).alias(choice.alias);
            let switch = switch.action(ArgAction::SetTrue).help_heading(heading);
            command = command.arg(switch.help(Resettable::from(choice.help.map(Into::into))));
        }
        let names = flag.choices.iter().map(|choice| choice.name);
        command = command.group(ArgGroup::new(flag.declared.name).args(names));
    }
    command
}

/// The flags of an options struct.
pub fn of<O: Options + Default>() -> Vec<Flag> {
    front::flags(&mut O::default())
}

pub fn argument(flag: &Flag) -> Arg {
    let declared = flag.declared;
    let argument = Arg::new(declared.name)
        .long(declared.name.replace('_', "-"))
        .short(declared.short)
        .help(flag.help())
        .required(declared.is_required)
        .requires(Resettable::from(declared.requires.map(clap::Id::from)))
        .hide(declared.is_hidden);
    if flag.form == Form::Switch {
        return argument.action(ArgAction::SetTrue);
    }
    let argument = argument
        .value_name(declared.value)
        .allow_negative_numbers(true);
    let check = flag.check;
    let argument = if flag.form == Form::Pairs {
        argument.value_parser(|text: &str| match text.contains('=') {
            true => Ok(text.to_owned()),
            false => Err("expected COLUMN=VALUE"),
        })
    } else if flag.choices.is_empty() {
        argument.value_parser(move |text: &str| check(text).map(|()| text.to_owned()))
    } else {
        // Given a list, clap can complete a name, and suggest one for a typo.
        let choices = flag.choices.iter();
        argument.value_parser(PossibleValuesParser::new(
            choices.map(|choice| PossibleValue::new(choice.name).alias(choice.alias)),
        ))
    };
    match flag.form {
        Form::List => argument.action(ArgAction::Append).value_delimiter(','),
        Form::Pairs => argument.action(ArgAction::Append),
        _ => argument,
    }
}

/// An argument that names a file.
pub fn file(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name)
        .help(help)
        .value_parser(value_parser!(PathBuf))
}

/// The flag `-o`.
pub fn output(value_name: &'static str, help: &'static str) -> Arg {
    let output = file("output", help).short('o').long("output");
    output.value_name(value_name)
}

/// The file that an argument names, if it was given.
pub fn path<'a>(matches: &'a ArgMatches, name: &str) -> Option<&'a Path> {
    matches.get_one::<PathBuf>(name).map(PathBuf::as_path)
}

/// The file that a required argument names.
pub fn required_path<'a>(matches: &'a ArgMatches, name: &str) -> &'a Path {
    path(matches, name).unwrap_or(Path::new(""))
}

/// The value of one argument, if it was given.
pub fn value<T: front::Scalar>(matches: &ArgMatches, name: &str) -> Result<Option<T>> {
    let text = matches.get_one::<String>(name);
    Ok(text.map(|text| front::parse(name, text)).transpose()?)
}

/// What was given for these flags.
pub fn given(matches: &ArgMatches, flags: &[Flag]) -> Given {
    let mut given = Given::default();
    for flag in flags {
        if let Some(text) = text(matches, flag) {
            given.texts.insert(flag.declared.name.to_owned(), text);
        }
    }
    given
}

fn text(matches: &ArgMatches, flag: &Flag) -> Option<Text> {
    let name = flag.declared.name;
    Some(match flag.form {
        Form::Switch => Text::One(matches.get_flag(name).then_some("yes")?.to_owned()),
        Form::Switches => Text::One(matches.get_one::<clap::Id>(name)?.to_string()),
        Form::Value | Form::Input => Text::One(matches.get_one::<String>(name)?.clone()),
        Form::List => Text::Many(matches.get_many::<String>(name)?.cloned().collect()),
        Form::Pairs => {
            let pairs = matches.get_many::<String>(name)?;
            let sides = pairs.flat_map(|pair| pair.splitn(2, '='));
            Text::Many(sides.map(|side| side.trim().to_owned()).collect())
        }
    })
}
