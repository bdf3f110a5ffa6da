//! `arclabel preview`

mod routes;

use std::net::Ipv4Addr;
use std::path::PathBuf;

use tiny_http::{Header, Method, Request, Response, Server};

use super::terminal;
use crate::archive::Archive;
use crate::error::{Error, Result};
use crate::pipeline::Record;
use crate::text::FontStack;
use routes::{Reply, Site};

pub const DEFAULT_PORT: u16 = 8080;
pub const TILES_ROUTE: &str = "/tiles/{z}/{x}/{y}.pbf";
/// A browser opens six connections to a host.
const WORKERS: usize = 6;

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  arclabel preview labelled.mbtiles\n  arclabel preview labelled.pmtiles --maplibre node_modules/maplibre-gl/dist"
)]
pub struct Args {
    /// A tileset that `arclabel label` wrote
    labelled: PathBuf,
    /// The port; 0 takes any that is free [default: 8080, or any if that is taken]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// Load MapLibre GL JS 6 from this folder instead of the internet
    #[arg(long, value_name = "DIR")]
    maplibre: Option<PathBuf>,
    /// Where the fonts given to `label` are now; repeatable
    #[arg(long, value_name = "FILE")]
    font: Vec<PathBuf>,
    /// Where the glyph ranges given to `label` are now
    #[arg(long, value_name = "DIR")]
    glyphs: Option<PathBuf>,
}

pub fn run(args: Args) -> Result<()> {
    let archive = Archive::open(&args.labelled)?;
    let record = Record::read(&archive)?;
    let maplibre = args.maplibre.as_ref().map(|folder| {
        let found =
            [folder.clone(), folder.join("dist")].into_iter().find(|folder| folder.join("maplibre-gl.mjs").is_file());
        found.ok_or_else(|| {
            Error::file(
                folder,
                "has no maplibre-gl.mjs",
                "give the dist folder of the npm package maplibre-gl, version 6",
            )
        })
    });
    let site = Site { fonts: fonts(&record, &args)?, maplibre: maplibre.transpose()?, archive, record };

    let listen = |port| Server::http((Ipv4Addr::LOCALHOST, port));
    let port = args.port.unwrap_or(DEFAULT_PORT);
    let server = listen(port).or_else(|cause| if args.port.is_none() { listen(0) } else { Err(cause) });
    let server = server.map_err(|cause| Error::new(format!("port {port}"), cause, "choose another with --port"))?;
    terminal::print(&format!("http://{}/\n", server.server_addr()))?;
    std::thread::scope(|scope| {
        for _ in 0..WORKERS {
            scope.spawn(|| server.incoming_requests().for_each(|request| answer(&site, request)));
        }
    });
    Ok(())
}

/// For each font name in the style, the stack that it stands for.
fn fonts(record: &Record, args: &Args) -> Result<Vec<(String, FontStack)>> {
    let given = (!args.font.is_empty() || args.glyphs.is_some())
        .then(|| FontStack::load(&args.font, args.glyphs.as_deref()))
        .transpose()?;
    let mut fonts: Vec<(String, FontStack)> = Vec::new();
    for layer in &record.layers {
        if fonts.iter().all(|(name, _)| *name != layer.font) {
            let stack =
                given.clone().map_or_else(|| record.options.fonts_for(&layer.layer), Ok).unwrap_or_else(|error| {
                    terminal::warn(&format!("{error}; until then Noto Sans stands in for {}", layer.font));
                    FontStack::default()
                });
            fonts.push((layer.font.clone(), stack));
        }
    }
    Ok(fonts)
}

fn answer(site: &Site, request: Request) {
    let header = |name: &'static str| {
        request.headers().iter().find(|header| header.field.equiv(name)).map(|header| header.value.as_str())
    };
    // A web page elsewhere can point its own name at this machine. The Host header gives it away.
    let reply = match header("Host") {
        Some(host) if !is_loopback(host) => Reply::error(403, "this server answers only to localhost"),
        _ if !matches!(request.method(), Method::Get | Method::Head) => Reply::error(405, "only GET is served"),
        host => site.get(request.url().split('?').next().unwrap_or_default(), host.unwrap_or("127.0.0.1")),
    };
    let mut headers = vec![
        ("Content-Type", reply.content_type),
        ("Cache-Control", "no-store"),
        ("X-Content-Type-Options", "nosniff"),
        ("Vary", "Origin"),
    ];
    let local_page =
        header("Origin").filter(|origin| origin.split_once("://").is_some_and(|(_, host)| is_loopback(host)));
    headers.extend(local_page.map(|origin| ("Access-Control-Allow-Origin", origin)));
    let mut response = Response::from_data(reply.body).with_status_code(reply.status);
    headers
        .into_iter()
        .filter_map(|(name, value)| Header::from_bytes(name, value).ok())
        .for_each(|header| response.add_header(header));
    // A browser hangs up on tiles that it no longer needs.
    let _ = request.respond(response);
}

fn is_loopback(host: &str) -> bool {
    let name = host.rsplit_once(':').filter(|(_, port)| port.parse::<u16>().is_ok()).map_or(host, |(name, _)| name);
    name.eq_ignore_ascii_case("localhost") || name == "127.0.0.1" || name == "[::1]"
}
