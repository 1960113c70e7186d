//! A database that any release wrote opens whole in this one. See tests/databases/README.md.

use serde_json::Value;

use crate::support::{Scratch, repository};

const RELEASED_FORMATS: [usize; 1] = [1];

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

#[test]
fn each_released_format_answers_as_it_did() {
    for format in RELEASED_FORMATS {
        let scratch = Scratch::with_format(format);
        let packed = std::fs::File::open(
            repository().join(format!("tests/databases/format-{format}.json.gz")),
        )
        .unwrap();
        let answers: Value =
            serde_json::from_reader(std::io::BufReader::new(flate2::read::GzDecoder::new(packed)))
                .unwrap();
        let ask_all = || {
            for (line, then) in answers.as_object().unwrap() {
                let output =
                    scratch.command(&format!("--json {line}")).env("TZ", "UTC").output().unwrap();
                assert!(
                    output.status.success(),
                    "`{line}`: {}",
                    String::from_utf8_lossy(&output.stderr)
                );
                assert_holds(&serde_json::from_slice(&output.stdout).unwrap(), then, line);
            }
        };
        // Read as it is, and then after a write has upgraded it.
        ask_all();
        scratch.ok("config currency R$");
        ask_all();
        scratch.ok("check");
        assert!(scratch.json("runs rerun")["plans"][0].is_object());
    }
}
