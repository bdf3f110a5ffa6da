//! `arclabel preview`

mod current;
mod own_style;
mod questions;
mod routes;
mod server;

use std::collections::BTreeSet;
use std::net::{Ipv4Addr, TcpListener};
use std::path::PathBuf;

use super::terminal;
use crate::archive::Archive;
use crate::error::{Error, Result};
use crate::output::{Record, TypefaceRecord};
use crate::style::{PREVIEW_PORT, TILES_ROUTE};
use crate::text::FontStack;
use current::Current;
use own_style::OwnStyle;
use routes::Site;

#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  arclabel preview labelled.mbtiles\n  arclabel preview labelled.pmtiles --style style.json\n  arclabel preview labelled.pmtiles --maplibre node_modules/maplibre-gl/dist"
)]
pub struct Args {
    /// A tileset that `arclabel label` wrote
    labelled: PathBuf,
    /// Show this MapLibre style on the tileset, before and after the merge
    #[arg(long, value_name = "STYLE.json")]
    style: Option<PathBuf>,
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
    let open = || open(&args);
    let site = Current::new(&open)?;
    let listen = |port| TcpListener::bind((Ipv4Addr::LOCALHOST, port));
    let port = args.port.unwrap_or(PREVIEW_PORT);
    let listener = listen(port).or_else(|cause| if args.port.is_none() { listen(0) } else { Err(cause) });
    let listener = listener.and_then(|listener| Ok((listener.local_addr()?, listener)));
    let (address, listener) =
        listener.map_err(|cause| Error::system(format!("port {port}"), cause, "choose another with --port"))?;
    terminal::print(&format!("http://{address}/\n"))?;
    server::serve(&listener, &site);
    Ok(())
}

fn open(args: &Args) -> Result<Site> {
    let archive = Archive::open(&args.labelled)?;
    let record = Record::read(&archive)?;
    let maplibre = args.maplibre.as_ref().map(|folder| {
        let found =
            [folder.clone(), folder.join("dist")].into_iter().find(|folder| folder.join("maplibre-gl.mjs").is_file());
        found.ok_or_else(|| {
            Error::input(
                folder,
                "has no maplibre-gl.mjs",
                "give the dist folder of the npm package maplibre-gl, version 6",
            )
        })
    });
    let (mut fonts, mut own_style) = (Vec::new(), args.style.as_deref().map(OwnStyle::read).transpose()?);
    if let Some(own) = &mut own_style {
        // So that a style that cannot be merged fails now, and any warning is given once.
        own.after(&archive, &record, TILES_ROUTE, "", terminal::warn)?;
        let (files, folder) = fonts_at_hand(&record, args);
        fonts = own.load_fonts(&files, folder.as_deref())?;
    }
    if own_style.is_some() && fonts.is_empty() && (!args.font.is_empty() || args.glyphs.is_some()) {
        terminal::warn(
            "--font and --glyphs lack some of the style's fonts, so its own server gives all glyphs; add those",
        );
    }
    if own_style.is_none() || !fonts.is_empty() {
        fonts.extend(measured_fonts(&record, args)?);
    }
    Ok(Site { fonts, own_style, maplibre: maplibre.transpose()?, archive, record })
}

/// The font files and the glyph folder that were given now, or else those given to `label` that are still there.
fn fonts_at_hand(record: &Record, args: &Args) -> (Vec<PathBuf>, Option<PathBuf>) {
    if !args.font.is_empty() || args.glyphs.is_some() {
        return (args.font.clone(), args.glyphs.clone());
    }
    let files = record.options.font.iter().filter(|file| file.exists());
    (files.cloned().collect(), record.options.glyphs.clone().filter(|folder| folder.exists()))
}

/// For each font name in the record, the stack that it stands for.
fn measured_fonts(record: &Record, args: &Args) -> Result<Vec<(String, FontStack)>> {
    if !record.fitted_to.is_empty() {
        let (files, folder) = fonts_at_hand(record, args);
        let names: BTreeSet<&str> = record.layers.iter().map(|layer| layer.typeface.font.as_str()).collect();
        let named = |name: &str| {
            let stack: Vec<String> = name.split(',').map(Into::into).collect();
            Ok((name.into(), FontStack::named(&stack, &files, folder.as_deref())?))
        };
        return names.into_iter().map(named).collect();
    }
    let given = (!args.font.is_empty() || args.glyphs.is_some())
        .then(|| FontStack::load(&args.font, args.glyphs.as_deref()))
        .transpose()?;
    let mut fonts: Vec<(String, FontStack)> = Vec::new();
    for layer in &record.layers {
        let settings = record.options.settings(&layer.layer, layer.kind, None);
        for (TypefaceRecord { font, .. }, settings) in
            layer.typefaces().zip([&settings].into_iter().chain(&settings.class))
        {
            if fonts.iter().all(|(name, _)| name != font) {
                let stack =
                    given.clone().map_or_else(|| record.options.fonts_for(settings), Ok).unwrap_or_else(|error| {
                        terminal::warn(&format!(
                            "{}; until then Noto Sans stands in for {font}",
                            super::with_flags(error)
                        ));
                        FontStack::default()
                    });
                fonts.push((font.clone(), stack));
            }
        }
    }
    Ok(fonts)
}
