//! A database that any release wrote opens whole in this one. See tests/databases/README.md.

use std::process::Stdio;
use std::time::Instant;

use serde_json::Value;

use crate::support::{Scratch, repository};

const RELEASED_FORMATS: [usize; 2] = [1, 2];
/// It changes nothing that is asked about.
const A_WRITE: &str = "config currency R$";

/// Later releases may add keys, and may lose none.
fn assert_holds(now: &Value, then: &Value, place: &str) {
    match (now, then) {
        (Value::Object(now), Value::Object(then)) => {
            for (key, value) in then {
                assert_holds(
                    now.get(key).unwrap_or_else(|| panic!("{place} has lost {key}")),
                    value,
                    &format!("{place}.{key}"),
                );
            }
        }
        (Value::Array(now), Value::Array(then)) => {
            assert_eq!(now.len(), then.len(), "{place}");
            now.iter().zip(then).for_each(|(now, then)| assert_holds(now, then, place));
        }
        (Value::Number(now), Value::Number(then)) => {
            let (now, then) = (now.as_f64().unwrap(), then.as_f64().unwrap());
            assert!((now - then).abs() <= 1e-9 * then.abs().max(1e-3), "{place}: {now} was {then}");
        }
        _ => assert_eq!(now, then, "{place}"),
    }
}

/// Asks the database what its own release was asked.
fn assert_answers(scratch: &Scratch, format: usize) {
    let path = repository().join(format!("tests/databases/format-{format}.json.gz"));
    let unpacked = flate2::read::GzDecoder::new(std::fs::File::open(path).unwrap());
    let answers: Value = serde_json::from_reader(std::io::BufReader::new(unpacked)).unwrap();
    for (line, then) in answers.as_object().unwrap() {
        let output = scratch.command(&format!("--json {line}")).env("TZ", "UTC").output().unwrap();
        assert!(output.status.success(), "`{line}`: {}", String::from_utf8_lossy(&output.stderr));
        assert_holds(&serde_json::from_slice(&output.stdout).unwrap(), then, line);
    }
}

#[test]
fn each_released_format_answers_as_it_did() {
    for format in RELEASED_FORMATS {
        let scratch = Scratch::with_format(format);
        // Read as it is, and then after a write has upgraded it.
        assert_answers(&scratch, format);
        scratch.ok(A_WRITE);
        assert_answers(&scratch, format);
        scratch.ok("check");
        assert!(scratch.json("runs rerun")["plans"][0].is_object());
    }
}

#[test]
fn an_upgrade_from_format_1_that_is_killed_midway_loses_nothing() {
    let upgraded = Scratch::with_format(1);
    let started = Instant::now();
    upgraded.ok(A_WRITE);
    let whole_time = started.elapsed();
    let counts = "SELECT (SELECT count(*) FROM outages) || ' ' || (SELECT count(*) FROM plans)";

    const TRIES: u32 = 10;
    for moment in 0..TRIES {
        let scratch = Scratch::with_format(1);
        let mut upgrade = scratch.command(A_WRITE).stdout(Stdio::null()).spawn().unwrap();
        std::thread::sleep(whole_time * moment / TRIES);
        upgrade.kill().unwrap();
        upgrade.wait().unwrap();

        // It is in one format or the other, and never between them.
        let is_new =
            scratch.select::<bool>("SELECT count(*) FROM sqlite_schema WHERE name = 'ties'");
        assert_eq!(is_new, scratch.select::<i64>("PRAGMA user_version") > 1);
        scratch.ok(A_WRITE);
        scratch.ok("check");
        scratch.ok("--db test.db.format-1.backup check");
        for question in [counts, "SELECT count(*) || '' FROM approved_jobs"] {
            assert_eq!(scratch.select::<String>(question), upgraded.select::<String>(question));
        }
        if moment == TRIES / 2 {
            assert_answers(&scratch, 1);
        }
    }
}
