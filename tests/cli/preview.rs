//! What the preview server serves and refuses. The browser tests drive its page.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};

use crate::support::output::inflate;
use crate::support::{BINARY, Feature, Scratch, World, rect};

struct Server {
    child: Child,
    address: String,
    scratch: Scratch,
}

impl Server {
    fn start(tileset: &str) -> Server {
        let scratch = Scratch::with(&World::new(0..=1, [Feature::area("Land", rect(50.0, 50.0, 300.0, 50.0))]));
        scratch.label("");
        scratch.run("label in.mbtiles -o out.pmtiles").ok();
        Server::of(scratch, tileset)
    }

    fn of(scratch: Scratch, tileset: &str) -> Server {
        scratch.write("maplibre-gl.mjs", "export {}");
        let mut child = scratch
            .command(BINARY, &format!("preview {tileset} --port 0 --maplibre ."))
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let url = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Server { address: url.trim_start_matches("http://").trim_end_matches('/').into(), child, scratch }
    }

    /// The head and the body of the response.
    fn request(&self, path: &str, headers: &str) -> (String, Vec<u8>) {
        self.send("GET", path, headers)
    }

    fn send(&self, method: &str, path: &str, headers: &str) -> (String, Vec<u8>) {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        write!(stream, "{method} {path} HTTP/1.1\r\n{headers}\r\n\r\n").unwrap();
        let mut response = Vec::new();
        stream.read_to_end(&mut response).unwrap();
        let body = response.split_off(response.windows(4).position(|end| end == b"\r\n\r\n").unwrap() + 4);
        (String::from_utf8(response).unwrap(), body)
    }

    fn get(&self, path: &str) -> (u16, Vec<u8>) {
        let (head, body) = self.request(path, &format!("Host: {}", self.address));
        (head[9..12].parse().unwrap(), body)
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).unwrap();
    }
}

#[test]
fn tiles_and_glyphs_are_served_from_both_formats_on_loopback() {
    for tileset in ["out.mbtiles", "out.pmtiles"] {
        let server = Server::start(tileset);
        assert!(server.address.starts_with("127.0.0.1:"));
        assert_eq!(server.get("/tiles/1/0/0.pbf"), (200, inflate(&server.scratch.tiles("out.mbtiles").0[&(1, 0, 0)])));
        let paths = [
            "/",
            "/tiles.json",
            "/fonts/Noto%20Sans%20Regular/0-255.pbf",
            "/maplibre/maplibre-gl.mjs?v=1",
            "/tiles/1/1/1.pbf",
            "/tiles/1/9/9.pbf",
        ];
        assert_eq!(paths.map(|path| server.get(path).0), [200, 200, 200, 200, 204, 404]);
    }
}

#[test]
fn scripts_that_the_font_lacks_are_left_to_the_browser() {
    let server = Server::start("out.mbtiles");
    let status = |c: char| {
        let start = u32::from(c) / 256 * 256;
        server.get(&format!("/fonts/any/{start}-{}.pbf", start + 255)).0
    };
    assert_eq!(['ł', 'ș', 'λ', 'ж', 'ệ', '’'].map(status), [200; 6]);
    // Noto Sans has a few other characters in each of these ranges. Arabic is drawn from its joined forms.
    assert_eq!(['ש', 'ա', '\u{fe91}', '\u{fb58}'].map(status), [404; 4]);
}

#[test]
fn no_other_file_can_be_read() {
    let server = Server::start("out.mbtiles");
    let paths = [
        "/in.mbtiles",
        "/maplibre/in.mbtiles",
        "/maplibre/../in.mbtiles",
        "/maplibre/..%2Fin.mbtiles",
        "/fonts/../in.mbtiles",
        "/font-files/0/9",
        "/fonts/x/4294967040-0.pbf",
    ];
    assert!(paths.iter().all(|path| server.get(path).0 == 404));
}

#[test]
fn only_pages_on_this_machine_may_read_it() {
    let server = Server::start("out.mbtiles");
    assert!(server.request("/tiles.json", "Host: elsewhere.test").0.starts_with("HTTP/1.1 403"));
    let is_shared =
        |origin: &str| server.request("/tiles.json", &format!("Origin: {origin}")).0.contains("Allow-Origin");
    assert!(is_shared("http://localhost:5173") && !is_shared("http://elsewhere.test"));
}

#[test]
fn idle_connections_hold_up_no_other() {
    let server = Server::start("out.mbtiles");
    let _idle: Vec<TcpStream> = (0..12).map(|_| TcpStream::connect(&server.address).unwrap()).collect();
    assert_eq!(server.get("/style.json").0, 200);
    let port = server.address.rsplit(':').next().unwrap();
    server.scratch.run(&format!("preview out.mbtiles --port {port}")).fails(1, &[port, "--port"]);
}

#[test]
fn it_follows_http() {
    let server = Server::start("out.mbtiles");
    let head = |method: &str, target: &str| server.send(method, target, "Host: localhost").0;
    assert!(head("POST", "/").contains("Allow: GET, HEAD") && head("GET", "/").contains("Date: "));
    let empty = head("GET", "/tiles/5/0/0.pbf");
    assert!(empty.contains(" 204 ") && !empty.contains("Content-Length"));
    assert!(
        head("GET", "http://localhost/tiles.json?a=/b").contains(" 200 ")
            && head("GET", "HTTP://localhost").contains(" 200 ")
    );
    assert!(head("GET", "http://example.org/tiles.json").contains(" 403 "));
    for headers in ["Accept: */*", "Host: localhost\r\nHost: localhost"] {
        assert!(server.request("/", headers).0.contains(" 400 "));
    }
}

#[test]
fn a_tileset_names_its_fonts_by_the_way_from_itself_and_older_full_paths_still_serve() {
    const RECORD: &str = "SELECT value FROM metadata WHERE name = 'arclabel'";
    for is_older in [false, true] {
        let scratch = Scratch::with_europe();
        ["private/fonts", "private/public"].iter().for_each(|it| std::fs::create_dir_all(scratch.path(it)).unwrap());
        scratch.write("private/fonts/bold.ttf", notosans::BOLD_TTF);
        let mut label = scratch.command(BINARY, "label in.mbtiles --max-zoom 0 -o private/public/out.mbtiles --font");
        assert!(label.arg(scratch.path("private/fonts/bold.ttf")).output().unwrap().status.success());
        std::fs::rename(scratch.path("private"), scratch.path("moved")).unwrap();

        let db = scratch.db("moved/public/out.mbtiles");
        let record: String = db.query_row(RECORD, [], |row| row.get(0)).unwrap();
        assert!(record.contains(r#""font":["../fonts/bold.ttf"]"#) && !record.contains("private"), "{record}");
        if is_older {
            let full = serde_json::json!(scratch.path("moved/fonts/bold.ttf")).to_string();
            let older = record.replace(r#""../fonts/bold.ttf""#, &full);
            db.execute("UPDATE metadata SET value = ?1 WHERE name = 'arclabel'", [older]).unwrap();
        }
        let server = Server::of(scratch, "moved/public/out.mbtiles");
        assert!(server.get("/font-files/0/0") == (200, notosans::BOLD_TTF.into()));
    }
}
