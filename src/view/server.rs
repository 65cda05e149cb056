//! Connections, their limits, and the way from a request to a thread that may block.

use std::convert::Infallible;
use std::io;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};
use std::time::Duration;

use http_body_util::{BodyExt, Either, Full, Limited};
use hyper::body::{Body, Bytes, Frame, Incoming};
use hyper::header::{self, HeaderName, HeaderValue};
use hyper::http::request::Parts;
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper::{Request, Response};
use hyper_util::rt::{TokioIo, TokioTimer};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::{OwnedSemaphorePermit, Semaphore, mpsc};
use tokio::time::timeout;

use super::api::{self, Call};
use super::guard::Guard;
use super::reply::{Answer, Content, Download, Refusal, Reply};
use super::session::Session;
use crate::{Error, Observer, Result};

const MAX_CONNECTIONS: usize = 64;
const MAX_HEAD_BYTES: usize = 32 << 10;
const MAX_BODY_BYTES: usize = 64 << 10;
/// How many requests are worked on at once. A browser sends no more than this.
const MAX_WORKERS: usize = 6;
const MAX_DOWNLOADS: usize = 4;
/// How long a connection may take to send a request.
const PATIENCE: Duration = Duration::from_secs(20);
/// How often the server looks whether it is to stop.
const PULSE: Duration = Duration::from_millis(50);

const SAFETY_HEADERS: [(HeaderName, &str); 4] = [
    (
        header::CONTENT_SECURITY_POLICY,
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; \
        connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; \
        require-trusted-types-for 'script'",
    ),
    (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
    (header::REFERRER_POLICY, "same-origin"),
    (
        HeaderName::from_static("cross-origin-resource-policy"),
        "same-origin",
    ),
];

struct Server {
    guard: Guard,
    session: Arc<Session>,
    downloads: Arc<Semaphore>,
}

/// Returns when `observer` cancels.
pub fn run(
    listener: std::net::TcpListener,
    guard: Guard,
    session: &Arc<Session>,
    observer: &dyn Observer,
) -> io::Result<()> {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .max_blocking_threads(MAX_WORKERS)
        .build()?;
    let server = Arc::new(Server {
        guard,
        session: Arc::clone(session),
        downloads: Arc::new(Semaphore::new(MAX_DOWNLOADS)),
    });
    listener.set_nonblocking(true)?;
    let served = runtime.block_on(async {
        tokio::spawn(accept_all(TcpListener::from_std(listener)?, server));
        while !observer.is_cancelled() {
            session.panics.tell(observer);
            tokio::time::sleep(PULSE).await;
        }
        Ok(())
    });
    // Requests only start jobs or write one small file whole, so none need be waited for.
    runtime.shutdown_background();
    served
}

/// Connections past the limit wait their turn.
async fn accept_all(listener: TcpListener, server: Arc<Server>) {
    let places = Arc::new(Semaphore::new(MAX_CONNECTIONS));
    while let Ok(place) = Arc::clone(&places).acquire_owned().await {
        match listener.accept().await {
            Ok((stream, _)) => drop(tokio::spawn(converse(stream, Arc::clone(&server), place))),
            // Most likely there are no file handles left, for now.
            Err(_) => tokio::time::sleep(PULSE).await,
        }
    }
}

async fn converse(stream: TcpStream, server: Arc<Server>, _place: OwnedSemaphorePermit) {
    let _ = stream.set_nodelay(true);
    let service = service_fn(|request| async {
        let reply = server.answer(request).await.unwrap_or_else(Reply::from);
        Ok::<_, Infallible>(server.respond(reply))
    });
    // A connection that breaks is the business of whoever made it.
    let _ = http1::Builder::new()
        .timer(TokioTimer::new())
        .header_read_timeout(PATIENCE)
        .max_buf_size(MAX_HEAD_BYTES)
        .serve_connection(TokioIo::new(stream), service)
        .await;
}

impl Server {
    async fn answer(&self, request: Request<Incoming>) -> Answer {
        let (head, body) = request.into_parts();
        check_size(&head)?;
        let call = Call {
            path: self.guard.admit(&head)?.to_owned(),
            query: head.uri.query().unwrap_or_default().to_owned(),
            body: read_body(body).await?,
            method: head.method,
        };
        let session = Arc::clone(&self.session);
        let answer = move || session.panics.catch(|| api::answer(&session, &call))?;
        let worker = tokio::task::spawn_blocking(answer);
        worker
            .await
            .map_err(|error| Refusal::Fault(error.to_string()))?
    }

    fn respond(&self, reply: Reply) -> Response<Either<Full<Bytes>, Pieces>> {
        let mut caching = "no-store";
        let mut disposition = "inline";
        let body = match reply.content {
            Content::Fleeting(bytes) => Either::Left(bytes.into()),
            Content::Lasting(bytes) => {
                caching = "private, max-age=3600";
                Either::Left(bytes.into())
            }
            Content::Download(download) => {
                let Some(pieces) = self.start_download(download) else {
                    return self.respond(Refusal::Busy.into());
                };
                disposition = "attachment";
                Either::Right(pieces)
            }
        };
        let own_headers = [
            (header::CONTENT_TYPE, reply.media_type),
            (header::CONTENT_DISPOSITION, disposition),
            (header::CACHE_CONTROL, caching),
        ];
        let mut response = Response::new(body);
        *response.status_mut() = reply.status;
        for (name, value) in own_headers.into_iter().chain(SAFETY_HEADERS) {
            let value = HeaderValue::from_static(value);
            response.headers_mut().insert(name, value);
        }
        response
    }

    /// It has a thread of its own, since it waits for the browser.
    fn start_download(&self, download: Download) -> Option<Pieces> {
        let place = Arc::clone(&self.downloads).try_acquire_owned().ok()?;
        let (sender, receiver) = mpsc::channel(2);
        let make = move || {
            let _place = place;
            let send = |piece| sender.blocking_send(piece).map_err(|_| Error::Cancelled);
            if let Err(error) = download(&mut |bytes| send(Ok(Bytes::copy_from_slice(bytes)))) {
                let _ = send(Err(error));
            }
        };
        std::thread::Builder::new().spawn(make).ok()?;
        Some(Pieces(receiver))
    }
}

/// The connection's own limit is on its buffer, which one read can overfill.
fn check_size(head: &Parts) -> Result<(), Refusal> {
    let headers = head.headers.iter();
    let header_bytes = headers.map(|(name, value)| name.as_str().len() + value.len());
    let target = head.uri.path_and_query().map_or("", |both| both.as_str());
    if target.len() + header_bytes.sum::<usize>() > MAX_HEAD_BYTES {
        return Err(Refusal::TooLarge(MAX_HEAD_BYTES, "bytes"));
    }
    Ok(())
}

async fn read_body(body: Incoming) -> Result<Vec<u8>, Refusal> {
    match timeout(PATIENCE, Limited::new(body, MAX_BODY_BYTES).collect()).await {
        Ok(Ok(whole)) => Ok(whole.to_bytes().into()),
        Ok(Err(_)) => Err(Refusal::TooLarge(MAX_BODY_BYTES, "bytes")),
        Err(_) => Err(Refusal::Malformed("it did not end".to_owned())),
    }
}

/// A body that is sent as it is made. An error breaks the connection, so no file seems whole.
struct Pieces(mpsc::Receiver<Result<Bytes, Refusal>>);

impl Body for Pieces {
    type Data = Bytes;
    type Error = Refusal;

    fn poll_frame(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, Refusal>>> {
        let Self(receiver) = self.get_mut();
        let piece = receiver.poll_recv(context);
        piece.map(|piece| piece.map(|bytes| bytes.map(Frame::data)))
    }
}
