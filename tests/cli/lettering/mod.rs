//! How names are set: letter by letter, in rows, across small areas, by rank, and clear of lines.

mod case;
mod classes;
mod letters;
mod level;
mod obstacles;
mod overrun;
mod rank;
mod rows;
