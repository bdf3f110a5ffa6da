//! The ways in which a tile is compressed.

mod append;
mod inflate;

use std::borrow::Cow;
use std::cell::RefCell;
use std::io::Write;

use libdeflater::{CompressionLvl, Compressor, Decompressor};

pub use append::Member;
use inflate::{inflate_gzip, inflate_zlib, read_capped};

/// The largest tile that is inflated. Producers aim at 500 kB compressed.
pub const MAX_INFLATED_BYTES: usize = 64 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Compression {
    None,
    Gzip,
    Zlib,
    Brotli,
    Zstd,
}

#[derive(Debug, PartialEq)]
pub enum InflateError {
    Corrupt,
    TooLarge,
}

/// The highest level that takes the first match it finds. Those above it are slower, for little gain on tiles.
const DEFLATE_LEVEL: i32 = 4;

thread_local! {
    static INFLATER: RefCell<Decompressor> = RefCell::new(Decompressor::new());
    static DEFLATER: RefCell<Compressor> = RefCell::new(Compressor::new(CompressionLvl::new(DEFLATE_LEVEL).unwrap_or_default()));
}

impl Compression {
    /// Tells all but Brotli, which has no signature. A vector tile starts with none of these.
    pub fn sniff(bytes: &[u8]) -> Compression {
        match *bytes {
            [0x1f, 0x8b, ..] => Compression::Gzip,
            [0x28, 0xb5, 0x2f, 0xfd, ..] => Compression::Zstd,
            [method, flags, ..] if method & 0x8f == 8 && u16::from_be_bytes([method, flags]) % 31 == 0 => {
                Compression::Zlib
            }
            _ => Compression::None,
        }
    }

    pub fn inflate(self, bytes: &[u8]) -> Result<Cow<'_, [u8]>, InflateError> {
        let inflated = match self {
            Compression::None if bytes.len() > MAX_INFLATED_BYTES => Err(InflateError::TooLarge),
            Compression::None => return Ok(bytes.into()),
            Compression::Gzip => inflate_gzip(bytes),
            Compression::Zlib => inflate_zlib(bytes),
            // With all of the input in its buffer, the decoder refuses what follows the stream.
            Compression::Brotli => read_capped(brotli::Decompressor::new(bytes, bytes.len().max(1))),
            Compression::Zstd => {
                zstd::Decoder::with_buffer(bytes).map_err(|_| InflateError::Corrupt).and_then(read_capped)
            }
        };
        inflated.map(Cow::Owned)
    }

    pub fn deflate(self, bytes: &[u8]) -> std::io::Result<Vec<u8>> {
        match self {
            Compression::None => Ok(bytes.to_vec()),
            Compression::Gzip | Compression::Zlib => DEFLATER.with_borrow_mut(|deflater| {
                let mut out = vec![0; deflater.gzip_compress_bound(bytes.len())];
                let compress =
                    if self == Compression::Gzip { Compressor::gzip_compress } else { Compressor::zlib_compress };
                let length = compress(deflater, bytes, &mut out).map_err(std::io::Error::other)?;
                out.truncate(length);
                Ok(out)
            }),
            Compression::Brotli => {
                // Higher qualities than 6 take many times as long for a few percent.
                let mut writer = brotli::CompressorWriter::new(Vec::new(), 4096, 6, 20);
                writer.write_all(bytes)?;
                Ok(writer.into_inner())
            }
            Compression::Zstd => zstd::bulk::compress(bytes, zstd::DEFAULT_COMPRESSION_LEVEL),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Compression::{Brotli, Gzip, Zlib, Zstd};
    use super::*;

    #[test]
    fn every_compression_round_trips_and_notices_a_cut() {
        let tile: Vec<u8> = (0..5000u32).flat_map(|i| [0x1a, (i * i % 251) as u8]).collect();
        for compression in [Gzip, Zlib, Brotli, Zstd] {
            let packed = compression.deflate(&tile).unwrap();
            assert_eq!(compression.inflate(&packed).unwrap(), tile);
            assert_eq!(compression.inflate(&packed[..packed.len() / 2]), Err(InflateError::Corrupt));
            assert!(compression == Brotli || Compression::sniff(&packed) == compression);
        }
        assert_eq!(Compression::sniff(&tile), Compression::None);
    }

    #[test]
    fn nothing_after_the_first_stream_is_dropped() {
        let parts: [&[u8]; 4] = [b"roads", b"", b"roads", b"parks"];
        for compression in [Gzip, Zlib, Brotli, Zstd] {
            let series = parts.map(|part| compression.deflate(part).unwrap()).concat();
            let whole = matches!(compression, Gzip | Zstd).then(|| parts.concat());
            assert_eq!(compression.inflate(&series).ok().map(Cow::into_owned), whole, "{compression:?}");
            let with_junk = [compression.deflate(b"roads").unwrap(), b"junk".into()].concat();
            assert_eq!(compression.inflate(&with_junk), Err(InflateError::Corrupt), "{compression:?}");
        }
        let padded = [Gzip.deflate(b"roads").unwrap(), vec![0; 9]].concat();
        assert_eq!(*Gzip.inflate(&padded).unwrap(), *b"roads");
    }

    #[test]
    fn a_bomb_is_refused() {
        let zeros = vec![0; MAX_INFLATED_BYTES + 1];
        for compression in [Gzip, Zstd] {
            assert_eq!(compression.inflate(&compression.deflate(&zeros).unwrap()), Err(InflateError::TooLarge));
        }
    }
}
