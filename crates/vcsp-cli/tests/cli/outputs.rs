//! No output replaces what it should not, or keeps another from being written.

use crate::{Folder, refused, succeeded};

#[test]
fn outputs_follow_links_and_keep_permissions() {
    let line = "touch real; chmod 640 real; ln -s real link.vcsp; vcsp gen nk -o link.vcsp; test -L link.vcsp; ls -l real; head -n 1 real";
    let printed = succeeded(Folder::new().shell(line));
    assert!(
        printed.starts_with("-rw-r-----") && printed.ends_with("vcsp 1\n"),
        "{printed}"
    );
}

#[test]
fn a_descriptor_is_appended_to_and_never_replaced() {
    for redirection in [
        "/dev/stdout >>",
        "/dev/fd/1 >>",
        "/dev/stderr 2>>",
        "/dev/fd/3 3>>",
        "link >>",
    ] {
        let line = format!(
            "ln -s /dev/stdout link; echo earlier > log; vcsp gen nk -o {redirection} log; head -n 2 log"
        );
        assert_eq!(
            succeeded(Folder::new().shell(&line)),
            "earlier\nvcsp 1\n",
            "{redirection}"
        );
    }
}

#[test]
fn two_outputs_cannot_share_a_file() {
    let folder = Folder::new();
    succeeded(folder.shell("ln -s new dangling; echo kept > old; ln old hard"));
    for (outputs, cause) in [
        ("--certificate new --dot ./new", "the same file"),
        ("--certificate new --core dangling", "the same file"),
        ("--dot old --core hard", "the same file"),
        ("--certificate old >> old", "standard output goes to old"),
    ] {
        let message = refused(folder.shell(&format!("vcsp analyze fixtures/ring.mc {outputs}")));
        assert!(message.contains(cause), "{message}");
        assert!(folder.read("old") == "kept\n" && !folder.path("new").exists());
    }
    assert!(refused(folder.shell("vcsp analyze - --core old < old")).contains("is the input"));
    folder.text("analyze fixtures/ring.mc --certificate /dev/null --dot /dev/null");
}

#[test]
fn a_dangling_link_is_written_through() {
    let line = "mkdir sub; ln -s ../real sub/link; vcsp gen nk -o sub/link; test -L sub/link; head -n 1 real";
    assert_eq!(succeeded(Folder::new().shell(line)), "vcsp 1\n");
}

#[test]
fn a_read_only_file_is_left_as_it_is() {
    let folder = Folder::new();
    succeeded(folder.shell("touch locked; chmod 444 locked"));
    for command in [
        "gen nk -o",
        "analyze fixtures/ring.mc --certificate",
        "report fixtures/ring.mc -o",
        "experiment nk --sizes 3 --rules zadeh -o",
    ] {
        assert!(
            folder
                .refusal(&format!("{command} locked"))
                .contains("read-only")
        );
        assert_eq!(folder.read("locked"), "");
    }
}

#[test]
fn a_closed_pipe_on_one_output_leaves_the_others_written() {
    let folder = Folder::new();
    // Its certificate is larger than a pipe's buffer.
    folder.text("gen random-qubo --size 4000 --degree 3 -o large.vcsp");
    for (certificate, status) in [
        (">(head -c 1 > /dev/null)", 2),
        ("/dev/stdout | head -c 1", 0),
    ] {
        let output = folder.shell(&format!(
            "rm -f core; vcsp analyze large.vcsp --core core --certificate {certificate}"
        ));
        assert_eq!(output.status.code(), Some(status), "{certificate}");
        assert!(folder.read("core").starts_with("vcsp 1"));
    }
}
