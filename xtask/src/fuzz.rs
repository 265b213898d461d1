//! Fuzzing the readers, from the fixtures, for a bounded time.

use anyhow::{Context, Result};

use crate::shell::{self, cargo, root, target};

#[derive(clap::Args)]
pub struct Args {
    /// How long to run
    #[arg(long, default_value_t = 300)]
    seconds: u64,
}

pub fn run(args: &Args) -> Result<()> {
    shell::output(&mut cargo("fuzz --version"))
        .context("install it with `cargo install --locked cargo-fuzz`")?;
    let folder = target().join("fuzz");
    let corpus = folder.join("corpus");
    std::fs::create_dir_all(&corpus)?;
    // Sanitizers need nightly Rust, and the readers have no unsafe code for them to check.
    let mut command = cargo("fuzz run --fuzz-dir xtask/fuzz --sanitizer none --target-dir");
    command
        .arg(&folder)
        .arg("readers")
        .arg(corpus)
        .arg(root().join("fixtures"))
        .arg("--");
    // The limits leave room for the 20 million variables that a short header may ask for.
    command.args([
        "-max_len=2048",
        "-timeout=20",
        "-malloc_limit_mb=1024",
        "-rss_limit_mb=3072",
    ]);
    command.arg(format!("-max_total_time={}", args.seconds));
    command.arg(format!(
        "-artifact_prefix={}/",
        root().join("fixtures/fuzz").display()
    ));
    shell::run(&mut command).context("the input is now in fixtures/fuzz, where the tests replay it")
}
