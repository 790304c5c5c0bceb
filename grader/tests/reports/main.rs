//! Each format, and merging, on reports made for the purpose.

mod browser;
mod contestants;
mod csv;
mod edited;
mod html;
mod json;
mod junit;
mod merge;
mod samples;
mod terminal;
