//! Draws an explanation: spurs above the main line, the express line below, the route marked.

use std::io::{self, Write};

use super::{Explanation, Leg};

/// The most stations that fit a picture.
pub const MAX_DRAWN: usize = 40;

const MARGIN: i64 = 56;
/// Where the main line runs, from the top.
const MAIN: i64 = 280;
/// How much more room the longest track gets than the shortest. Labels need the rest.
const STRETCH: i64 = 120;
const DIGIT_WIDTH: i64 = 8;

const INK: &str = "#22303c";
const EXPRESS: &str = "#1565c0";
const ROUTE: &str = "#ffc66d";

/// Where the stations and the spur ends are drawn.
struct Layout {
    x: Vec<i64>,
    tip: Vec<i64>,
}

impl Explanation<'_> {
    pub fn draw(&self, out: &mut dyn Write) -> io::Result<()> {
        let layout = self.layout();
        let (n, (a, b)) = (self.network.stations(), self.line);
        let caption_width = 460 + 6 * self.label_width();
        let width = caption_width.max(layout.x[n - 1] + MARGIN);
        let height = MAIN + 120;
        writeln!(
            out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="13" fill="{INK}">"#
        )?;
        writeln!(out, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
        self.draw_caption(out)?;

        for leg in self.route() {
            stroke(out, &self.path(&layout, leg), ROUTE, 14)?;
        }
        stroke(out, &self.path(&layout, Leg::Main(0, n - 1)), INK, 3)?;
        stroke(out, &self.path(&layout, Leg::Express), EXPRESS, 3)?;
        let middle = layout.x[a].midpoint(layout.x[b]);
        let express = format!(r#"<tspan fill="{EXPRESS}">{}</tspan>"#, self.network.express);
        text(out, middle, MAIN + 94, "middle", &express)?;

        for (length, ends) in self.network.lengths().zip(layout.x.windows(2)) {
            text(out, ends[0].midpoint(ends[1]), MAIN - 12, "middle", &length.to_string())?;
        }
        (0..n).try_for_each(|station| self.draw_station(out, &layout, station))?;
        writeln!(out, "</svg>")
    }

    fn draw_caption(&self, out: &mut dyn Write) -> io::Result<()> {
        let ((a, b), pair) = (self.line, self.farthest);
        let legs: Vec<String> = self.route().iter().map(|&l| self.length(l).to_string()).collect();
        let title = format!(
            r#"<tspan font-size="18" font-weight="bold">Diameter {}</tspan>"#,
            pair.distance
        );
        text(out, 24, 32, "start", &format!("{title} ({} with no express line)", self.plain))?;
        stroke(out, "M28 54 h20", EXPRESS, 3)?;
        text(out, 64, 58, "start", &format!("Express line {a} to {b}, {}", self.judgement()))?;
        stroke(out, "M30 76 h16", ROUTE, 14)?;
        let (from, to) = (self.end(pair.from), self.end(pair.to));
        text(out, 64, 80, "start", &format!("From {from} to {to}: {}", legs.join(" + ")))
    }

    fn draw_station(&self, out: &mut dyn Write, layout: &Layout, station: usize) -> io::Result<()> {
        let (x, tip, spur) = (layout.x[station], layout.tip[station], self.network.spurs[station]);
        let farthest = [self.farthest.from, self.farthest.to].contains(&station);
        let fill = |marked| if marked { ROUTE } else { "white" };
        if spur > 0 {
            stroke(out, &self.path(layout, Leg::Spur(station)), INK, 2)?;
            circle(out, x, tip, 6, fill(farthest))?;
            text(out, x, tip - 13, "middle", &spur.to_string())?;
        }
        circle(out, x, MAIN, 12, fill(farthest && spur == 0))?;
        text(out, x, MAIN + 5, "middle", &station.to_string())
    }

    /// Longer track is drawn longer, but not in proportion: 1 and 10^9 must both be legible.
    fn layout(&self) -> Layout {
        let spurs = self.network.spurs.iter().copied();
        let longest = self.network.lengths().chain(spurs.clone()).fold(1, u32::max);
        let stretch = |length: u32| STRETCH * i64::from(length) / i64::from(longest);
        let room = 36 + self.label_width();
        let mut x = vec![MARGIN];
        for length in self.network.lengths() {
            x.push(x[x.len() - 1] + room + stretch(length));
        }
        Layout { x, tip: spurs.map(|spur| MAIN - 36 - stretch(spur)).collect() }
    }

    fn label_width(&self) -> i64 {
        let values = self.network.lengths().chain(self.network.spurs.iter().copied());
        DIGIT_WIDTH * i64::from(values.fold(1, u32::max).ilog10() + 1)
    }

    fn path(&self, Layout { x, tip }: &Layout, leg: Leg) -> String {
        match leg {
            Leg::Spur(station) => format!("M{} {MAIN} V{}", x[station], tip[station]),
            Leg::Main(from, to) => format!("M{} {MAIN} H{}", x[from], x[to]),
            Leg::Express => {
                let (a, b, low) = (x[self.line.0], x[self.line.1], MAIN + 96);
                format!("M{a} {MAIN} C{a} {low} {b} {low} {b} {MAIN}")
            }
        }
    }
}

fn stroke(out: &mut dyn Write, path: &str, colour: &str, width: u32) -> io::Result<()> {
    writeln!(
        out,
        r#"<path d="{path}" fill="none" stroke="{colour}" stroke-width="{width}" stroke-linecap="round"/>"#
    )
}

fn circle(out: &mut dyn Write, x: i64, y: i64, radius: u32, fill: &str) -> io::Result<()> {
    writeln!(
        out,
        r#"<circle cx="{x}" cy="{y}" r="{radius}" fill="{fill}" stroke="{INK}" stroke-width="2"/>"#
    )
}

/// `markup` is made of numbers and fixed words only, so it needs no escaping.
fn text(out: &mut dyn Write, x: i64, y: i64, anchor: &str, markup: &str) -> io::Result<()> {
    writeln!(out, r#"<text x="{x}" y="{y}" text-anchor="{anchor}">{markup}</text>"#)
}
