//! Reads the input, calls `find_shortcut` and prints its result.

extern crate shortcut;

use std::io::{self, BufRead};

fn read_number<R: BufRead>(input: &mut R) -> i32 {
    let mut value = None;
    loop {
        let block = input.fill_buf().expect("cannot read the input");
        if block.is_empty() {
            return value.unwrap_or(0);
        }
        for (at, &byte) in block.iter().enumerate() {
            if byte.is_ascii_digit() {
                value = Some(10 * value.unwrap_or(0) + i32::from(byte - b'0'));
            } else if let Some(value) = value {
                input.consume(at);
                return value;
            }
        }
        let used = block.len();
        input.consume(used);
    }
}

fn main() {
    let stdin = io::stdin();
    let mut input = io::BufReader::with_capacity(1 << 16, stdin);
    let n = read_number(&mut input) as usize;
    let c = read_number(&mut input);
    let l: Vec<i32> = (1..n).map(|_| read_number(&mut input)).collect();
    let d: Vec<i32> = (0..n).map(|_| read_number(&mut input)).collect();
    println!("{}", shortcut::find_shortcut(n, &l, &d, c));
}
