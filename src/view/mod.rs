//! A page in the browser that shows textures and makes mods, and the server behind it.
//!
//! ```no_run
//! use vtex::view::{ViewOptions, Viewer};
//!
//! let viewer = Viewer::open(&ViewOptions::default(), &())?;
//! println!("{}", viewer.address());
//! viewer.serve(&())?;
//! # Ok::<(), vtex::Error>(())
//! ```

// What is shown.
mod atlas;
mod collection;
mod converted;
mod desk;
mod group;
mod heat;
mod id;
mod installed;
mod item;
mod live;
mod names;
mod options;
mod owner;
mod shelves;
mod work;

// What goes on.
mod advice;
mod jobs;
mod log;
mod panics;
mod session;
mod steps;
mod watch;

// HTTP.
mod api;
mod guard;
mod page;
mod reply;
mod server;

use std::io;
use std::net::{Ipv4Addr, TcpListener};
use std::path::PathBuf;
use std::sync::Arc;

use guard::Guard;
use session::Session;

use crate::{Error, Observer, Result};

/// What a [`Viewer`] is to show, and where.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ViewOptions {
    /// Sources, configs and mods' folders, or none for `game`.
    pub sources: Vec<PathBuf>,
    /// What to compare textures with. By default, the game.
    pub against: Option<PathBuf>,
    /// The folder for the mods that are made on the page. By default, `vtex` in the documents.
    pub work: Option<PathBuf>,
    /// The language of display names. By default, the one that was chosen on the page, or English.
    pub language: Option<String>,
    /// The port on 127.0.0.1, or 0 for a free one.
    pub port: u16,
}

/// A server that has its port and its textures, and has yet to answer.
pub struct Viewer {
    listener: TcpListener,
    guard: Guard,
    session: Arc<Session>,
}

impl Viewer {
    /// Lists the textures. Their names are read in the background. If the game is not found, the
    /// page asks where it is.
    pub fn open(options: &ViewOptions, observer: &dyn Observer) -> Result<Self> {
        let (listener, guard) = listen(options.port).map_err(cannot_listen(options.port))?;
        Ok(Self {
            listener,
            guard,
            session: Session::open(options, observer)?,
        })
    }

    /// The page's address. It holds a secret, without which nothing is served.
    pub fn address(&self) -> String {
        self.guard.address()
    }

    /// Answers requests until `observer` cancels, and then stops any work that the page began.
    pub fn serve(self, observer: &dyn Observer) -> Result<()> {
        let port = self.guard.port();
        self.session.follow_changes();
        let served = server::run(self.listener, self.guard, &self.session, observer);
        self.session.close();
        served.map_err(cannot_listen(port))
    }
}

fn listen(port: u16) -> io::Result<(TcpListener, Guard)> {
    let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
    let guard = Guard::new(listener.local_addr()?)?;
    Ok((listener, guard))
}

fn cannot_listen(port: u16) -> impl Fn(io::Error) -> Error {
    move |cause| Error::CannotListen { port, cause }
}
