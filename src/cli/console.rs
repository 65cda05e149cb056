//! All that reaches the terminal goes through here, and so is cleared of control characters.

use std::io::{self, Write};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use anstyle::{AnsiColor, Style};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use serde::Serialize;
use vtex::{Error, Observer, printable};

use super::Status;

/// Work that is done sooner shows no progress bar.
const PATIENCE: Duration = Duration::from_millis(250);

static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

pub struct Console {
    is_quiet: bool,
    started: Instant,
    bar: ProgressBar,
    bar_shown: OnceLock<()>,
    output_error: OnceLock<io::Error>,
}

impl Console {
    pub fn new(is_quiet: bool) -> Self {
        let style = ProgressStyle::with_template("{msg} [{wide_bar}] {percent:>3}%  {eta} left");
        let bar = ProgressBar::hidden().with_style(
            style
                .unwrap_or_else(|_| ProgressStyle::default_bar())
                .progress_chars("=> "),
        );
        Self {
            is_quiet,
            started: Instant::now(),
            bar,
            bar_shown: OnceLock::new(),
            output_error: OnceLock::new(),
        }
    }

    /// Makes Ctrl-C cancel the work, so that temporary files are removed. A second one ends the program at once.
    pub fn catching_interrupts(&self) -> &Self {
        // If this fails, Ctrl-C is a kill, which the next run clears up after.
        let _ = ctrlc::set_handler(|| {
            if IS_INTERRUPTED.swap(true, Ordering::Relaxed) {
                std::process::exit(Status::Failed as i32);
            }
        });
        self
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// Prints a result, on a line or more of its own.
    pub fn print(&self, text: &str) {
        self.write(&cleaned(text));
    }

    /// Prints what a command did, unless it is to be quiet.
    pub fn summary(&self, text: &str) {
        if !self.is_quiet {
            self.print(text);
        }
    }

    pub fn json(&self, report: &impl Serialize) {
        // JSON lets some control characters through as they are.
        let escape = |c: char| match c.is_ascii_graphic()
            || matches!(c, ' ' | '\n')
            || printable(c.encode_utf8(&mut [0; 4])).chars().eq([c])
        {
            true => c.to_string(),
            false => format!("\\u{:04x}", u32::from(c)),
        };
        match serde_json::to_string_pretty(report) {
            Ok(json) if json.is_ascii() && !json.contains('\x7F') => self.write(&json),
            Ok(json) => self.write(&json.chars().map(escape).collect::<String>()),
            Err(error) => drop(self.output_error.set(error.into())),
        }
    }

    fn write(&self, text: &str) {
        self.bar.finish_and_clear();
        let mut out = io::stdout().lock();
        match writeln!(out, "{text}").and_then(|()| out.flush()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                drop(self.output_error.set(error))
            }
            _ => {}
        }
    }

    fn tell(&self, label: &str, color: AnsiColor, message: &str) {
        let style = Style::new().bold().fg_color(Some(color.into()));
        // There is nowhere left to report a failure to write here.
        let _ = self.bar.suspend(|| {
            writeln!(
                anstream::stderr(),
                "{style}{label}:{style:#} {}",
                cleaned(message)
            )
        });
    }

    pub fn error(&self, message: &str) {
        self.bar.finish_and_clear();
        self.tell("error", AnsiColor::Red, message);
    }

    /// Reports `errors`, and gives the status that they call for.
    pub fn failures(&self, errors: &[Error]) -> Status {
        errors
            .iter()
            .for_each(|error| self.error(&error.to_string()));
        if errors.is_empty() {
            Status::Done
        } else {
            Status::Failed
        }
    }

    pub fn finish(&self, status: Status) -> Status {
        self.bar.finish_and_clear();
        let Some(error) = self.output_error.get() else {
            return status;
        };
        self.error(&format!("cannot write the results: {error}"));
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
        if !self.is_quiet && self.elapsed() > PATIENCE {
            // This target draws only on a terminal.
            self.bar_shown
                .get_or_init(|| self.bar.set_draw_target(ProgressDrawTarget::stderr()));
        }
        if steps > 0 {
            self.bar.inc(steps);
        }
    }

    fn warn(&self, message: &str) {
        self.tell("warning", AnsiColor::Yellow, &printable(message));
    }

    fn is_cancelled(&self) -> bool {
        IS_INTERRUPTED.load(Ordering::Relaxed)
    }
}

/// `text` with no control characters but the ends of its lines.
fn cleaned(text: &str) -> String {
    text.split('\n')
        .map(printable)
        .collect::<Vec<_>>()
        .join("\n")
}
