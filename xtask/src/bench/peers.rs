//! The other tools, timed on request.

use std::cell::RefCell;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

use anyhow::{Context, Result};
use serde_json::Value;

use crate::shell::{Venv, root};

/// One Python process, held to one thread, that times the other tools on request.
pub struct Peers {
    process: RefCell<(Child, BufReader<ChildStdout>)>,
    _venv: Option<Venv>,
}

impl Peers {
    pub fn start(python: Option<&Path>) -> Result<Self> {
        let (mut command, venv) = match python {
            Some(python) => (Command::new(python), None),
            None => Venv::with("requirements-bench.txt")
                .map(|venv| (venv.tool("python"), Some(venv)))?,
        };
        command
            .arg(root().join("xtask/python/peers.py"))
            .envs([("OMP_NUM_THREADS", "1"), ("OPENBLAS_NUM_THREADS", "1")]);
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let answers = BufReader::new(child.stdout.take().context("no pipe")?);
        Ok(Self {
            process: RefCell::new((child, answers)),
            _venv: venv,
        })
    }

    pub fn ask(&self, request: &Value) -> Result<Value> {
        let (child, answers) = &mut *self.process.borrow_mut();
        writeln!(child.stdin.as_mut().context("no pipe")?, "{request}")?;
        let mut line = String::new();
        answers.read_line(&mut line)?;
        serde_json::from_str(&line).with_context(|| format!("no answer to {request}"))
    }
}

impl Drop for Peers {
    fn drop(&mut self) {
        // Waiting closes its input, which ends it.
        _ = self.process.get_mut().0.wait();
    }
}
