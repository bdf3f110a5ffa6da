//! How names are set: in rows, across small areas, by rank, and clear of lines.

mod case;
mod classes;
mod level;
mod obstacles;
mod overrun;
mod rank;
mod rows;
