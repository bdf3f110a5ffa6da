//! Just enough HTTP for a browser on this machine: a thread and one GET for each connection.
//!
//! `tiny_http` would do, but its thread pool leaves a connection unserved when several open at once.

use std::io::{self, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::time::{Duration, SystemTime};

use super::current::Current;
use super::routes::Reply;

const MAX_REQUEST_BYTES: usize = 32 << 10;
const PATIENCE: Duration = Duration::from_secs(20);

pub fn serve(listener: &TcpListener, site: &Current) {
    std::thread::scope(|scope| {
        for stream in listener.incoming().flatten() {
            // A browser hangs up on tiles that it no longer needs, and retries if no thread could be started.
            let _ = std::thread::Builder::new().spawn_scoped(scope, move || drop(answer(stream, site)));
        }
    });
}

fn answer(mut stream: TcpStream, site: &Current) -> io::Result<()> {
    stream.set_read_timeout(Some(PATIENCE))?;
    stream.set_write_timeout(Some(PATIENCE))?;
    let (mut received, mut chunk) = (Vec::new(), [0; 4096]);
    loop {
        let count = stream.read(&mut chunk)?;
        received.extend(&chunk[..count]);
        let mut headers = [httparse::EMPTY_HEADER; 100];
        let mut request = httparse::Request::new(&mut headers);
        match request.parse(&received) {
            Ok(httparse::Status::Complete(_)) => return respond(&mut stream, &request, site),
            _ if count == 0 => return Ok(()),
            Ok(httparse::Status::Partial) if received.len() < MAX_REQUEST_BYTES => {}
            _ => return send(&mut stream, &Reply::error(400, "bad request"), None, true),
        }
    }
}

fn respond(stream: &mut TcpStream, request: &httparse::Request, site: &Current) -> io::Result<()> {
    let header = |name: &str| {
        let found = request.headers.iter().find(|header| header.name.eq_ignore_ascii_case(name))?;
        Some(std::str::from_utf8(found.value).unwrap_or_default())
    };
    let hosts = request.headers.iter().filter(|header| header.name.eq_ignore_ascii_case("Host")).count();
    let (authority, path) = split_target(request.path.unwrap_or_default());
    // A web page elsewhere can point its own name at this machine. The Host header gives it away.
    let reply = match authority.or(header("Host")) {
        _ if hosts > 1 || (hosts == 0 && request.version == Some(1)) => Reply::error(400, "one Host header is needed"),
        Some(host) if !is_loopback(host) => Reply::error(403, "this server answers only to localhost"),
        _ if !matches!(request.method, Some("GET" | "HEAD")) => Reply::error(405, "only GET and HEAD are served"),
        host => site.get(path, host.unwrap_or(&stream.local_addr()?.to_string())),
    };
    let local_page =
        header("Origin").filter(|origin| origin.split_once("://").is_some_and(|(_, host)| is_loopback(host)));
    send(stream, &reply, local_page, request.method != Some("HEAD"))
}

/// The host, if the target is a whole address (RFC 9112, 3.2.2), and the path with its query.
fn split_target(target: &str) -> (Option<&str>, &str) {
    match target.split_once("://").filter(|(scheme, _)| scheme.eq_ignore_ascii_case("http")) {
        Some((_, rest)) => rest.find('/').map_or((Some(rest), "/"), |slash| (Some(&rest[..slash]), &rest[slash..])),
        None => (None, target),
    }
}

fn send(stream: &mut TcpStream, reply: &Reply, allowed_origin: Option<&str>, with_body: bool) -> io::Result<()> {
    let Reply { status, content_type, body } = reply;
    let sharing = allowed_origin.map(|origin| format!("Access-Control-Allow-Origin: {origin}\r\n")).unwrap_or_default();
    let described = format!("Content-Type: {content_type}\r\nContent-Length: {}\r\n", body.len());
    // RFC 9110, 8.6 and 15.5.6.
    let by_status = match status {
        204 => String::new(),
        405 => described + "Allow: GET, HEAD\r\n",
        _ => described,
    };
    let head = format!(
        "HTTP/1.1 {status} \r\nDate: {}\r\n{by_status}Connection: close\r\n\
         Cache-Control: no-store\r\nX-Content-Type-Options: nosniff\r\n{sharing}\r\n",
        httpdate::fmt_http_date(SystemTime::now())
    );
    stream.write_all(&[head.as_bytes(), if with_body { body } else { &[] }].concat())
}

fn is_loopback(host: &str) -> bool {
    let name = host.rsplit_once(':').filter(|(_, port)| port.parse::<u16>().is_ok()).map_or(host, |(name, _)| name);
    name.eq_ignore_ascii_case("localhost") || name == "127.0.0.1" || name == "[::1]"
}
