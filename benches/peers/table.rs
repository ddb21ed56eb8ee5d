//! The table that the benchmark prints, in the Markdown of `docs/performance.md`.

use crate::measure::{Contest, Run, median};

#[derive(Clone, Copy)]
pub enum Metric {
    Time,
    CpuTime,
    Memory,
}

/// What a figure's result should be.
#[derive(Clone, Copy)]
pub enum Target {
    /// Ours divided by the peer's.
    AtMost(f64),
    /// The peer's divided by ours.
    TimesAsFast(f64),
    /// The same, with no target of its own.
    Speed,
}

/// A line of the table.
pub struct Figure {
    work: String,
    ours: String,
    peer: String,
    /// The median ratio, or the measurement itself if there is no peer.
    pub result: f64,
    unit: &'static str,
    target: Target,
}

impl Metric {
    fn of(self, run: &Run) -> f64 {
        match self {
            Self::Time => run.seconds,
            Self::CpuTime => run.cpu_seconds,
            Self::Memory => run.peak_bytes,
        }
    }

    fn median_text(self, runs: &[Run]) -> String {
        match (self, median(runs.iter().map(|run| self.of(run)))) {
            (Self::Memory, bytes) => format!("{:.0} MiB", bytes / f64::from(1 << 20)),
            (_, seconds) if seconds < 0.1 => format!("{:.1} ms", seconds * 1e3),
            (_, seconds) => format!("{seconds:.2} s"),
        }
    }
}

impl Contest {
    pub fn figure(&self, work: &str, peer: &str, metric: Metric, target: Target) -> Figure {
        let ratio =
            median(self.ours.iter().zip(&self.theirs).map(|(ours, theirs)| metric.of(ours) / metric.of(theirs)));
        Figure {
            ours: metric.median_text(&self.ours),
            peer: format!("{peer}: {}", metric.median_text(&self.theirs)),
            ..Figure::alone(work, if let Target::AtMost(_) = target { ratio } else { 1.0 / ratio }, "", target)
        }
    }
}

impl Figure {
    /// A measurement that has no peer.
    pub fn alone(work: &str, result: f64, unit: &'static str, target: Target) -> Self {
        Self { work: work.to_owned(), ours: String::new(), peer: String::new(), result, unit, target }
    }

    pub fn geometric_mean(figures: &[Figure], target: Target) -> Self {
        let logarithms: f64 = figures.iter().map(|figure| figure.result.ln()).sum();
        Self::alone("Geometric mean", (logarithms / figures.len() as f64).exp(), "", target)
    }

    pub fn print(&self, row: &str) {
        let Self { work, ours, peer, result, unit, .. } = self;
        let digits = [100.0, 10.0, 0.1].iter().filter(|&limit| result < limit && *result > 0.0).count();
        let (unit, target, is_met) = match self.target {
            Target::AtMost(limit) => (*unit, format!("at most {limit}"), *result <= limit),
            Target::TimesAsFast(limit) => (" times as fast", format!("at least {limit}"), *result >= limit),
            Target::Speed => (" times as fast", String::new(), true),
        };
        let verdict = if is_met { "" } else { ", **missed**" };
        println!("| `{row}` | {work} | {ours} | {peer} | {result:.digits$}{unit} | {target}{verdict} |");
    }
}

pub fn print_heading(rounds: usize) {
    let cpu_info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = cpu_info.lines().find_map(|line| line.strip_prefix("model name")?.split_once(": "));
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    println!("Medians of {rounds} rounds on {cores} cores of {}.\n", model.map_or("an unknown CPU", |(_, name)| name));
    println!("| Row | Work | forthbind | Peer | Result | Target |\n|---|---|---|---|---|---|");
}
