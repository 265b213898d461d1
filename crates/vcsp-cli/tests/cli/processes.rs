//! Pipes, signals and memory caps.

use std::io::{BufRead, BufReader, Read};
use std::process::{Command, Stdio};

use serde_json::Value;

use crate::{Folder, refused, succeeded};

#[test]
fn commands_chain_through_pipes_and_a_closed_one_ends_quietly() {
    let folder = Folder::new();
    assert!(
        succeeded(
            folder.shell("vcsp gen haken-luby --size 4 --to vcspb | gzip | vcsp search - --json")
        )
        .contains("\"steps\":120")
    );
    for endless in [
        "gen random-qubo --size 50000",
        "gen haken-luby --size 60 | vcsp search - --trace",
        "gen haken-luby --size 60 | vcsp search - --trace --json",
    ] {
        let output = folder.shell(&format!("vcsp {endless} | head -c 10"));
        assert_eq!(
            (output.status.code(), &*output.stderr),
            (Some(0), &[][..]),
            "{endless}"
        );
    }
}

#[test]
fn ctrl_c_and_sigterm_print_the_result_so_far() {
    let folder = Folder::new();
    folder.text("gen haken-luby --size 60 -o endless.vcsp");
    folder.text("gen random-qubo --size 60 --density 1 -o dense.vcsp");
    for (command, stop, signal) in [
        ("search endless.vcsp --rule steepest", "/runs/0/stop", "INT"),
        (
            "search endless.vcsp --rule steepest",
            "/runs/0/stop",
            "TERM",
        ),
        ("solve dense.vcsp --sweeps 1000000000000", "/stop", "INT"),
        ("solve dense.vcsp --sweeps 1000000000000", "/stop", "TERM"),
    ] {
        let mut child = folder
            .command(&format!("{command} --json -v"))
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let mut log = BufReader::new(child.stderr.take().unwrap());
        assert!(
            log.by_ref()
                .lines()
                .any(|line| line.unwrap().contains("working"))
        );
        assert!(
            Command::new("bash")
                .args(["-c", &format!("kill -{signal} {}", child.id())])
                .status()
                .unwrap()
                .success()
        );
        let output = child.wait_with_output().unwrap();
        assert_eq!(output.status.code(), Some(130));
        assert_eq!(
            serde_json::from_slice::<Value>(&output.stdout)
                .unwrap()
                .pointer(stop)
                .unwrap(),
            "interrupted"
        );
    }
}

#[cfg(target_os = "linux")]
#[test]
fn forged_sizes_are_refused_under_a_memory_cap() {
    let folder = Folder::new();
    // A table of one locus whose first allele claims to be 2^40 bytes long.
    let forged_length = b"\x89VCSPB\r\n\x01\0\0\0\x01\x01\0\0\x01\x01\x01\xfd\0\0\0\0\0\x01\0\0";
    for (content, cause) in [
        (&b"20000000 200000000\n1 2 1\n"[..], "ends after 1 of"),
        (b"p qubo 0 99999999999 1 1\n", "limit of 20 million"),
        (b"p wcnf 20000000 200000000 9\n", "ends after 0 of"),
        (
            b"w 1 2 1 9\n2\n1 0 0 99999999999999\n",
            "ends where function 1",
        ),
        (b"vcsp 1\nvariables 1\n1e4000000000 x1\n", "10000 digits"),
        (forged_length, "corrupt"),
    ] {
        folder.write("forged", content);
        assert!(
            refused(folder.shell("ulimit -v 1048576; vcsp analyze forged")).contains(cause),
            "{cause}"
        );
    }
    assert!(
        refused(folder.shell(
            "ulimit -v 1048576; vcsp analyze - < <(tr '\\0' 1 < /dev/zero 2>&-) --format maxcut"
        ))
        .contains("256 MiB")
    );
}

#[test]
fn sigterm_during_a_write_leaves_no_temporary_file() {
    let line = "vcsp gen random-qubo --size 200000 -o big.vcsp.gz &
        until ls -A | grep -q -e '^.vcsp-' -e big; do sleep 0.005; done
        kill -TERM $!; wait $! || echo $?; ls -A";
    assert_eq!(succeeded(Folder::new().shell(line)), "130\nfixtures\n");
}

#[cfg(target_os = "linux")]
#[test]
fn work_that_cannot_fit_is_refused_or_left_undecided() {
    let folder = Folder::new();
    let capped =
        |arguments: &str| folder.shell(&format!("ulimit -v 1048576; vcsp {arguments} --threads 2"));
    for sign in ["", "-"] {
        let literals: String = (1..=6000).map(|i| format!("{sign}{i} ")).collect();
        folder.write("long.wcnf", format!("1 {literals}0\n"));
        for flag in ["--arcs", "--dot arcs.dot"] {
            let output = capped(&format!("analyze long.wcnf {flag} --budget 100000"));
            let message = String::from_utf8_lossy(&output.stderr);
            assert!(
                output.status.code() == Some(2) && message.contains("pairs of variables"),
                "{message}"
            );
        }
    }
    succeeded(capped("analyze long.wcnf --certificate proof.json"));
    folder.text("check long.wcnf proof.json");
    for command in ["search", "compare", "solve"] {
        let message = refused(capped(&format!("{command} long.wcnf --runs 1000000")));
        assert!(message.contains("not enough memory"), "{message}");
    }
}
