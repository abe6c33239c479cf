//! Runs the two programs as a user does, in a folder of their own.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

/// A folder that is removed with the test. Commands run in it, so they can use short paths.
pub struct Desk(TempDir);

/// What a command did.
#[derive(Debug, PartialEq)]
pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Desk {
    pub fn new() -> Desk {
        Desk(TempDir::new().unwrap())
    }

    /// A desk with a copy of one example of certs/.
    pub fn with(example: &str) -> Desk {
        let desk = Desk::new();
        copy(&Path::new(env!("CARGO_MANIFEST_DIR")).join("certs").join(example), desk.0.path());
        desk
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    /// The names in a folder, hidden ones included, in order.
    pub fn list(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<_> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// A line of `sh`, with the two programs first on the path.
    pub fn command(&self, line: &str) -> Command {
        let programs = Path::new(env!("CARGO_BIN_EXE_eclor")).parent().unwrap();
        assert!(programs.join("eclor-check").exists(), "build both programs: cargo test --workspace");
        let mut command = Command::new("sh");
        let path = format!("{}:{}", programs.display(), std::env::var("PATH").unwrap_or_default());
        command.args(["-c", line]).current_dir(self.0.path()).env("PATH", path);
        command
    }

    pub fn run(&self, line: &str) -> Run {
        let output = self.command(line).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run { code: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }
}

impl Run {
    #[track_caller]
    pub fn exits(self, code: i32) -> Run {
        assert_eq!(self.code, Some(code), "{}{}", self.stdout, self.stderr);
        self
    }

    /// Asserts the exit code, and that the message on stderr has `words` in it.
    #[track_caller]
    pub fn fails(self, code: i32, words: &str) -> Run {
        assert!(self.stderr.contains(words), "no {words:?} in: {}", self.stderr);
        self.exits(code)
    }

    #[track_caller]
    pub fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

/// The corpus folder. A test that needs it is `#[ignore]`d, and fails if it is run without.
pub fn corpus() -> PathBuf {
    std::path::absolute(std::env::var_os("ECLOR_CORPUS").expect("ECLOR_CORPUS names the corpus")).unwrap()
}

/// The arguments `GOLDEN REVISED SET-UP` of a pair of the corpus, such as `synth/max`, for `sh`.
pub fn corpus_pair(corpus: &Path, name: &str) -> String {
    let table = fs::read_to_string(corpus.join("pairs.tsv")).unwrap();
    let mut rows = table.lines().map(|line| line.split('\t').collect::<Vec<_>>());
    let row = rows.find(|row| row[..2].join("/") == name).unwrap();
    let words = [row[2], row[3]].into_iter().chain(row[5].split_whitespace());
    let word = |word: &str| match corpus.join(word) {
        path if path.is_file() => format!("'{}'", path.canonicalize().unwrap().display()),
        _ => format!("'{word}'"),
    };
    words.map(word).collect::<Vec<_>>().join(" ")
}

fn copy(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let target = to.join(entry.file_name());
        if entry.path().is_dir() {
            copy(&entry.path(), &target);
        } else {
            fs::copy(entry.path(), target).unwrap();
        }
    }
}
