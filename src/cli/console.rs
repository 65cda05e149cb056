//! All that reaches the terminal goes through here, and so is cleared of control characters.

use std::fmt;
use std::io::{self, BufWriter, Write};
use std::sync::{Mutex, Once, OnceLock};
use std::time::{Duration, Instant};

use anstyle::{AnsiColor, Style};
use indicatif::{HumanDuration, ProgressBar, ProgressDrawTarget, ProgressState, ProgressStyle};
use serde::Serialize;
use vtex::{Error, Observer, Warning};

use super::hints::CommandLine;
use super::{Status, interrupts, remedies};
use crate::words::{is_unprintable, printable};

/// Work that is done sooner shows no progress bar.
const PATIENCE: Duration = Duration::from_millis(250);
const BAR_TEMPLATE: &str = "{msg} [{wide_bar}] {percent:>3}%  {time_left:8}";
/// How long a task must have run before its pace says anything.
const TIME_TO_ESTIMATE: Duration = Duration::from_secs(1);

pub struct Console {
    pub command_line: CommandLine,
    is_quiet: bool,
    started: Instant,
    bar: ProgressBar,
    show_bar: Once,
    /// The first failure to write to stdout.
    output_error: OnceLock<io::Error>,
    /// Those so far, as they were worded.
    warnings: Mutex<Vec<Message>>,
}

#[derive(Serialize)]
struct Message {
    message: String,
}

#[derive(Serialize)]
struct WithWarnings<'a, T> {
    #[serde(flatten)]
    report: &'a T,
    warnings: Vec<Message>,
}

impl Console {
    pub fn new(command_line: CommandLine, is_quiet: bool) -> Self {
        let style = ProgressStyle::with_template(BAR_TEMPLATE)
            .unwrap_or_else(|_| ProgressStyle::default_bar())
            .with_key("time_left", write_time_left);
        Self {
            command_line,
            is_quiet,
            started: Instant::now(),
            bar: ProgressBar::hidden().with_style(style.progress_chars("=> ")),
            show_bar: Once::new(),
            output_error: OnceLock::new(),
            warnings: Mutex::default(),
        }
    }

    /// How long the command has taken.
    pub fn elapsed_text(&self) -> String {
        format!("{:.2} s", self.started.elapsed().as_secs_f64())
    }

    /// Prints a result, on a line or more of its own.
    pub fn print(&self, text: &str) {
        self.write(|out| out.write_all(cleaned(text).as_bytes()));
    }

    /// Prints what a command did, unless it is to be quiet.
    pub fn summary(&self, text: &str) {
        if !self.is_quiet {
            self.print(text);
        }
    }

    pub fn json(&self, report: &impl Serialize) {
        self.write(|out| Ok(serde_json::to_writer_pretty(EscapingJson(out), report)?));
    }

    /// Prints the report of a command that has written files, with the warnings that it gave.
    pub fn json_with_warnings(&self, report: &impl Serialize) {
        let warnings = self
            .warnings
            .lock()
            .map(|mut all| std::mem::take(&mut *all));
        self.json(&WithWarnings {
            report,
            warnings: warnings.unwrap_or_default(),
        });
    }

    fn write(&self, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) {
        self.bar.finish_and_clear();
        let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
        let written = content(&mut out)
            .and_then(|()| writeln!(out))
            .and_then(|()| out.flush());
        if let Err(error) = written
            && error.kind() != io::ErrorKind::BrokenPipe
        {
            self.note_output_error(error);
        }
    }

    fn note_output_error(&self, error: io::Error) {
        self.output_error.get_or_init(|| error);
    }

    fn tell(&self, label: &str, color: AnsiColor, message: &str) {
        let style = Style::new().bold().fg_color(Some(color.into()));
        let line = format!("{style}{label}:{style:#} {}", cleaned(message));
        // There is nowhere left to report a failure to write here.
        let _ = self.bar.suspend(|| writeln!(anstream::stderr(), "{line}"));
    }

    fn warning(&self, message: String) {
        self.tell("warning", AnsiColor::Yellow, &message);
        if let Ok(mut warnings) = self.warnings.lock() {
            warnings.push(Message { message });
        }
    }

    pub fn error(&self, message: &str) {
        self.bar.finish_and_clear();
        self.tell("error", AnsiColor::Red, message);
    }

    pub fn hint(&self, hint: Option<String>) {
        if let Some(hint) = hint {
            self.tell("hint", AnsiColor::Cyan, &hint);
        }
    }

    /// Reports `errors`, and gives the status that they call for.
    pub fn failures(&self, errors: &[Error]) -> Status {
        if errors.is_empty() {
            return Status::Done;
        }
        for error in errors {
            self.error(&remedies::after(&error.to_string(), error.remedies()));
        }
        self.hint(
            errors
                .iter()
                .find_map(|error| self.command_line.hint_for(error)),
        );
        Status::Failed
    }

    pub fn finish(&self, status: Status) -> Status {
        self.bar.finish_and_clear();
        let Some(error) = self.output_error.get() else {
            return status;
        };
        self.error(&format!("vtex cannot write the results: {error}."));
        Status::Failed
    }
}

impl Observer for Console {
    fn start(&self, task: &str, steps: u64) {
        self.bar.reset();
        self.bar.set_length(steps);
        self.bar.set_message(task.to_owned());
    }

    fn advance(&self, steps: u64) {
        if !self.is_quiet && self.started.elapsed() > PATIENCE {
            // This target draws only on a terminal.
            self.show_bar
                .call_once(|| self.bar.set_draw_target(ProgressDrawTarget::stderr()));
        }
        if steps > 0 {
            self.bar.inc(steps);
        }
    }

    fn notice(&self, warning: &Warning) {
        self.warning(remedies::after(
            &printable(&warning.to_string()),
            warning.remedies(),
        ));
    }

    fn warn(&self, message: &str) {
        self.warning(printable(message).into_owned());
    }

    fn is_cancelled(&self) -> bool {
        interrupts::is_interrupted()
    }
}

fn write_time_left(state: &ProgressState, out: &mut dyn fmt::Write) {
    if let Some(left) = time_left(state.elapsed(), state.fraction()) {
        let _ = write!(out, "{:#} left", HumanDuration(left));
    }
}

/// At the pace so far. `done` is from 0 to 1.
fn time_left(elapsed: Duration, done: f32) -> Option<Duration> {
    if elapsed < TIME_TO_ESTIMATE || done < 0.01 {
        return None;
    }
    let seconds = elapsed.as_secs_f32() * (1.0 - done) / done;
    Duration::try_from_secs_f32(seconds.ceil()).ok()
}

/// `text` with no control characters but the ends of its lines.
fn cleaned(text: &str) -> String {
    let lines: Vec<_> = text.split('\n').map(printable).collect();
    lines.join("\n")
}

/// Takes JSON in pieces that are each whole UTF-8, as `serde_json` writes them.
struct EscapingJson<'a>(&'a mut dyn Write);

impl Write for EscapingJson<'_> {
    fn write(&mut self, piece: &[u8]) -> io::Result<usize> {
        let Self(out) = self;
        if piece.iter().all(|&byte| byte < 0x7F) {
            out.write_all(piece)?;
        } else {
            out.write_all(escaped_json(&String::from_utf8_lossy(piece)).as_bytes())?;
        }
        Ok(piece.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        let Self(out) = self;
        out.flush()
    }
}

/// JSON lets some control characters through as they are.
fn escaped_json(json: &str) -> String {
    let mut escaped = String::with_capacity(json.len());
    for c in json.chars() {
        if c != '\n' && is_unprintable(c) {
            escaped += &format!("\\u{:04x}", u32::from(c));
        } else {
            escaped.push(c);
        }
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn there_is_no_estimate_before_there_is_a_pace() {
        let seconds = Duration::from_secs;
        assert_eq!(time_left(Duration::from_millis(300), 0.2), None);
        assert_eq!(time_left(seconds(5), 0.0), None);
        assert_eq!(time_left(seconds(2), 0.25), Some(seconds(6)));
    }
}
