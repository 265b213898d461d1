//! The commands in the manual and in the help all run, and print what they are said to.
#![cfg(unix)]

use std::path::Path;

use crate::{Folder, repository, succeeded};

/// Each fenced block of a page, with its language.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```")
        .skip(1)
        .step_by(2)
        .filter_map(|block| block.split_once('\n'))
}

fn is_timed(language: &str, line: &str) -> bool {
    line.starts_with("Took ")
        || (language.ends_with("timed") && line.contains(|letter: char| letter.is_ascii_digit()))
}

/// In a `console` block, lines after `$ ` are run, and every other line must be in what they print.
/// A block marked `timed` shows measured times, so only its lines with no digit are compared.
/// A picture beside the page must be in the report of the same name.
#[test]
fn the_manuals_commands_print_what_it_shows() {
    let docs = std::fs::read_dir(repository().join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let pages = docs
        .chain([repository().join("README.md")])
        .filter(|path| path.extension().unwrap() == "md");
    let commands = vcsp_core::parallel::map_owned(pages.collect(), |path| check_page(&path));
    assert!(commands.iter().sum::<usize>() > 15);
}

/// Returns how many commands it ran.
fn check_page(path: &Path) -> usize {
    let page = std::fs::read_to_string(path).unwrap();
    let mut commands = 0;
    let folder = Folder::new();
    for (language, block) in blocks(&page) {
        if language == "vcsp" {
            folder.write("example.vcsp", block);
            folder.text("analyze example.vcsp");
        }
        let mut printed = String::new();
        for line in block
            .lines()
            .filter(|&line| language.starts_with("console") && line != "...")
        {
            if let Some(command) = line.strip_prefix("$ ") {
                printed = succeeded(folder.shell(&format!("exec 2>&1; {command}")));
                commands += 1;
            } else if !is_timed(language, line) {
                assert!(
                    printed.contains(line.trim_end_matches(" ...")),
                    "{}: {line:?} is not in {printed}",
                    path.display()
                );
            }
        }
    }
    let links = page
        .split("](")
        .skip(1)
        .filter_map(|rest| rest.split([')', '#']).next());
    for picture in links
        .clone()
        .filter(|link| link.ends_with(".svg") && !link.contains('/'))
    {
        let drawn = folder.read(&picture.replace(".svg", ".html"));
        assert!(
            drawn.contains(
                std::fs::read_to_string(path.with_file_name(picture))
                    .unwrap()
                    .trim_end()
            ),
            "{picture} is out of date"
        );
    }
    for link in links {
        assert!(
            path.with_file_name(link).exists() || link.is_empty(),
            "{}: {link}",
            path.display()
        )
    }
    commands
}

#[test]
fn each_commands_help_has_an_example_that_runs_and_flags_that_the_manual_lists() {
    let folder = Folder::new();
    let manual = ["docs/commands.md", "docs/experiments.md"]
        .map(|page| std::fs::read_to_string(repository().join(page)).unwrap())
        .concat();
    for k in 1..=2 {
        _ = folder.text(&format!(
            "experiment nk --sizes 3..4 --rules zadeh --shard {k}/2 -o shard-{k}.csv"
        ))
    }
    for command in [
        "",
        "gen",
        "analyze",
        "check",
        "effort",
        "search",
        "solve",
        "walks",
        "fit",
        "represent",
        "worst",
        "compare",
        "experiment",
        "merge",
        "convert",
        "report",
        "completions",
    ] {
        let help = folder.text(&format!("{command} --help"));
        succeeded(folder.shell(help.split_once("Example:\n").unwrap().1));
        let flags = help
            .split_whitespace()
            .filter(|word| word.starts_with("--"))
            .map(|flag| flag.trim_end_matches(['.', '`']));
        for flag in flags.filter(|flag| !["--help", "--version"].contains(flag)) {
            assert!(manual.contains(flag), "{command} {flag}");
        }
    }
}
