//! Recompresses a tileset and labels nothing: the floor that `scripts/benchmark` compares with.
//!
//! usage: floor IN OUT

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, input, output] = std::env::args().collect::<Vec<_>>().try_into().map_err(|_| "usage: floor IN OUT")?;
    Ok(arclabel::internals::recompress(input.as_ref(), output.as_ref())?)
}
