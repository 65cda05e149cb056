//! What the server answers.

use hyper::StatusCode;
use serde::Serialize;

use super::advice;
use crate::{Error, Result};

pub type Answer = Result<Reply, Refusal>;

/// Takes the next piece of a file.
pub type Emit<'a> = &'a mut dyn FnMut(&[u8]) -> Result<()>;
/// Makes a file, piece by piece.
pub type Download = Box<dyn FnOnce(Emit<'_>) -> Result<(), Refusal> + Send>;

pub struct Reply {
    pub status: StatusCode,
    pub media_type: &'static str,
    pub content: Content,
}

pub enum Content {
    /// May be different the next time.
    Fleeting(Vec<u8>),
    /// The address has the version of the texture in it, so the browser may keep this.
    Lasting(Vec<u8>),
    /// A file to be saved.
    Download(Download),
}

#[derive(Debug, thiserror::Error)]
pub enum Refusal {
    #[error("Use the whole address that vtex printed when it started.")]
    Forbidden,
    #[error("There is no such {0} here. It may have been removed or renamed.")]
    NoSuch(&'static str),
    #[error("This request needs another method.")]
    WrongMethod,
    #[error("The request makes no sense: {0}.")]
    Malformed(String),
    #[error("The request is over the limit of {0} {1}.")]
    TooLarge(usize, &'static str),
    #[error("vtex is busy. Wait for it to finish, and try again.")]
    Busy,
    /// Something that the user can put right.
    #[error("{0}")]
    Failed(String),
    /// One in vtex itself.
    #[error("{0}")]
    Fault(String),
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::Failed(advice::of_error(&error))
    }
}

impl Reply {
    pub const BYTES: &str = "application/octet-stream";

    pub fn new(media_type: &'static str, content: Content) -> Self {
        Self {
            status: StatusCode::OK,
            media_type,
            content,
        }
    }

    pub fn json(value: &impl Serialize) -> Answer {
        let bytes = serde_json::to_vec(value).map_err(|error| Refusal::Fault(error.to_string()))?;
        Ok(Self::new("application/json", Content::Fleeting(bytes)))
    }
}

impl From<Refusal> for Reply {
    fn from(refusal: Refusal) -> Self {
        let status = match refusal {
            Refusal::Forbidden => StatusCode::FORBIDDEN,
            Refusal::NoSuch(_) => StatusCode::NOT_FOUND,
            Refusal::WrongMethod => StatusCode::METHOD_NOT_ALLOWED,
            Refusal::Malformed(_) => StatusCode::BAD_REQUEST,
            Refusal::TooLarge(..) => StatusCode::PAYLOAD_TOO_LARGE,
            Refusal::Busy => StatusCode::TOO_MANY_REQUESTS,
            Refusal::Failed(_) => StatusCode::UNPROCESSABLE_ENTITY,
            Refusal::Fault(_) => StatusCode::INTERNAL_SERVER_ERROR,
        };
        Self {
            status,
            media_type: "text/plain; charset=utf-8",
            content: Content::Fleeting(refusal.to_string().into_bytes()),
        }
    }
}
