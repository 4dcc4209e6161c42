//! The error that every fallible operation returns.

use std::fmt::Display;

/// Why a file or a request could not be used. Its text names the file, the place and the cause.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
pub struct Error(Cause);

#[derive(Debug, thiserror::Error)]
enum Cause {
    #[error("{file}: {cause}")]
    File { file: String, cause: String },
    #[error("{0}")]
    Request(String),
    #[error("cancelled")]
    Cancelled,
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// What an [`Error`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file cannot be read, used or written.
    File,
    /// The options make no sense.
    Request,
    /// [`Progress::cancel`](crate::Progress::cancel) was called.
    Cancelled,
}

impl Error {
    /// What it is about.
    pub fn kind(&self) -> ErrorKind {
        match self.0 {
            Cause::File { .. } => ErrorKind::File,
            Cause::Request(_) => ErrorKind::Request,
            Cause::Cancelled => ErrorKind::Cancelled,
        }
    }

    pub(crate) fn file(file: impl Display, cause: impl Display) -> Self {
        let cause = cause.to_string();
        // The system's number for an error says nothing that its words do not.
        let words = cause.rsplit_once(" (os error ").map_or(&*cause, |(words, _)| words);
        Self(Cause::File { file: file.to_string(), cause: words.to_owned() })
    }

    /// A fault at byte `offset` of `text`, placed by line and column. So many `lines` of the file before
    /// it are not in `text`.
    pub(crate) fn after_lines(
        lines: usize,
        file: impl Display,
        text: &[u8],
        offset: usize,
        cause: impl Display,
    ) -> Self {
        let before = &text[..offset.min(text.len())];
        let line = memchr::memchr_iter(b'\n', before).count() + 1 + lines;
        let column = before.len() - memchr::memrchr(b'\n', before).map_or(0, |at| at + 1) + 1;
        Self::file(file, format!("line {line}, column {column}: {cause}"))
    }

    pub(crate) fn request(cause: impl Display) -> Self {
        Self(Cause::Request(cause.to_string()))
    }

    pub(crate) fn cancelled() -> Self {
        Self(Cause::Cancelled)
    }
}
