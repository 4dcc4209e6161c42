//! Mutates files and runs them through the readers and everything after those.
//!
//! `fuzz SECONDS SEED FILE...` stops at the first panic or hang, and leaves its input in `fuzz-failure`.
//! Build it with overflow checks, as `docs/architecture.md` shows.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::{Duration, Instant};

const NUMBERS: [&str; 14] = [
    "0",
    "1",
    "-1",
    "2",
    "3",
    "7",
    "1000",
    "4294967295",
    "99999999999",
    "1e308",
    "1e-300",
    "NaN",
    "null",
    "0.5",
];

/// The runs of digits, or of letters, as ranges.
fn words(bytes: &[u8], is_part: fn(&u8) -> bool) -> Vec<std::ops::Range<usize>> {
    let mut end = 0;
    let runs = bytes.chunk_by(|a, b| is_part(a) == is_part(b)).map(|run| {
        end += run.len();
        (is_part(&run[0]), end - run.len()..end)
    });
    runs.filter(|run| run.0).map(|run| run.1).collect()
}

/// From an opening bracket or tag near `from` to where it is closed.
fn group(bytes: &[u8], from: usize) -> Option<std::ops::Range<usize>> {
    let start = from + bytes[from..].iter().position(|byte| b"[{<".contains(byte))?;
    let mut depth = 0;
    let length = bytes[start..].windows(2).position(|pair| {
        depth += match pair {
            [b'<' | b'/', b'/' | b'>'] | [b']' | b'}', _] => -1,
            [b'[' | b'{' | b'<', _] => 1,
            _ => 0,
        };
        depth <= 0
    })?;
    Some(start..start + length + 1 + bytes[start + length..].iter().position(|byte| b"]}>".contains(byte))?)
}

/// Most changes keep the syntax whole, so that they reach the geometry.
fn mutate(bytes: &mut Vec<u8>, donor: &[u8], random: &mut fastrand::Rng) -> Option<()> {
    let mut at = |bytes: &[u8]| random.usize(..bytes.len().max(1));
    let (here, there, dice) = (at(bytes), at(donor), at(&[0; 16]));
    let (range, text) = match dice {
        0 => (here..bytes.len().min(here + 1), vec![random.u8(..)]),
        1 => (group(bytes, here)?, Vec::new()),
        2 => (group(bytes, here)?, random.choice(["[]", "{}", "null", "[[]]", "0"])?.into()),
        3 | 4 => (group(bytes, here)?, donor[group(donor, there)?].to_vec()),
        5 => group(bytes, here).map(|range| {
            (range.start..range.start, [&bytes[range], &b","[..usize::from(bytes[0] == b'{')]].concat())
        })?,
        6 => (
            random.choice(words(bytes, u8::is_ascii_alphabetic))?,
            donor[random.choice(words(donor, u8::is_ascii_alphabetic))?].to_vec(),
        ),
        7 | 8 => (random.choice(words(bytes, u8::is_ascii_digit))?, random.choice(NUMBERS)?.into()),
        _ => (
            random.choice(words(bytes, u8::is_ascii_digit))?,
            bytes[random.choice(words(bytes, u8::is_ascii_digit))?].to_vec(),
        ),
    };
    bytes.splice(range, text);
    Some(())
}

/// Offsets and lengths hold a binary file together, so its bytes are changed where they are.
fn mutate_in_place(bytes: &mut [u8], random: &mut fastrand::Rng) -> Option<()> {
    // Long runs of zeros are mostly padding.
    let at = (0..20)
        .map(|_| random.usize(..bytes.len()))
        .find(|&at| bytes[at..].iter().take(16).any(|&byte| byte != 0))?;
    let number = random.choice([0.0, 1e308, -1e9, f64::NAN, f64::INFINITY])?.to_le_bytes();
    let patterns: [&[u8]; 6] =
        [&[random.u8(..)], &[bytes[at] ^ 1], &[0; 4], &[255; 4], &[255, 255, 255, 127], &number];
    bytes[at..].iter_mut().zip(random.choice(patterns)?).for_each(|(byte, &new)| *byte = new);
    Some(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [seconds, seed, files @ ..] = &arguments[..] else {
        return Err("usage: fuzz SECONDS SEED FILE...".into());
    };
    let files: Vec<Vec<u8>> = files.iter().map(std::fs::read).collect::<Result<_, _>>()?;
    let (end, mut random) =
        (Instant::now() + Duration::from_secs(seconds.parse()?), fastrand::Rng::with_seed(seed.parse()?));
    let ((inputs, work), (done, results)) = (channel::<Vec<u8>>(), channel());
    let worker = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    std::thread::spawn(move || {
        worker.install(|| {
            work.into_iter().try_for_each(|bytes| {
                lccview::internals::exercise(&bytes);
                done.send(())
            })
        })
    });
    let mut rounds = 0;
    while Instant::now() < end {
        let mut bytes = random.choice(&files).ok_or("no file was given")?.clone();
        let is_binary = bytes.contains(&0);
        for _ in 0..1 << random.usize(..5) {
            if is_binary {
                mutate_in_place(&mut bytes, &mut random);
                continue;
            }
            let donor =
                if random.bool() { bytes.clone() } else { files[random.usize(..files.len())].clone() };
            mutate(&mut bytes, &donor, &mut random);
        }
        inputs.send(bytes.clone())?;
        if let Err(cause) = results.recv_timeout(Duration::from_secs(10)) {
            std::fs::write("fuzz-failure", bytes)?;
            return Err(format!(
                "input {rounds} {}; it is in fuzz-failure",
                if cause == RecvTimeoutError::Timeout { "hangs" } else { "panics" }
            )
            .into());
        }
        rounds += 1;
    }
    println!("{rounds} inputs, no failure");
    Ok(())
}
