//! No model makes the reader panic, hang or give a figure that is not finite.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

use super::{SMALL, read_in, refusal, saifi};
use crate::support::{Scratch, assert_mentions};

#[test]
fn redirects_that_never_end_are_refused() {
    assert_mentions(&refusal("redirect MASTER"), &["line 9", "never end"]);
    assert_mentions(&refusal("redirect ."), &["not a plain file"]);

    let scratch = Scratch::new();
    let chain = |depth: usize, copies: usize| {
        (0..depth).for_each(|level| {
            scratch
                .write(&format!("{level}.dss"), format!("redirect {}\n", level + 1).repeat(copies))
        });
        scratch.write(&format!("{depth}.dss"), "");
        read_in(&scratch, format!("{SMALL}redirect 0"))
    };
    assert!(chain(63, 1).is_ok());
    assert_mentions(&chain(64, 1).unwrap_err().to_string(), &["more than 64 files deep"]);
    assert_mentions(&chain(40, 10).unwrap_err().to_string(), &["more than 100 times"]);
}

#[test]
fn an_endless_line_is_refused() {
    assert_mentions(&refusal(&"x".repeat(17 << 20)), &["line 9", "longer than 16 MB"]);
}

#[test]
fn a_very_deep_feeder_is_traced() {
    let link = |n: usize| format!("new line.l{n} n{n} n{}\nnew fuse.l{n} line.l{n}\n", n + 1);
    let model =
        format!("{SMALL}new line.first b n0\n{}", (0..20_000).map(link).collect::<String>());
    assert_eq!(read_in(&Scratch::new(), model).unwrap().feeders[0].sections.len(), 20_002);
}

const COMMANDS: &str = "new new new edit ~ m open close disable enable batchedit reconductor var select /* line.trunk.length=";
const OBJECTS: &str = "line.x line.y line.z line.trunk transformer.t reactor.r load.l fuse.f \
                       relay.r swtcontrol.s regcontrol.g linecode.k circuit.c vsource.v line..* line.^*+ . \
                       x é.é @v=é";
const WORDS: &str = "a b c d b.1 c.2.0 d.3.999 line.x line.y transformer.t bus1=a bus1=b bus1=c \
                     bus2=d bus2=b buses=[b d a] wdg=0 wdg=64 bus=c kv=0.2 like=x like=trunk \
                     linecode=k length=0 length=1e9 faultrate=1e6 switch=y enabled=n state=open \
                     numcust=0 units=é ( ) [ \" ' = , ! // / + 0 1 1e999 é=é @v @";

fn script() -> impl Strategy<Value = String> {
    let one_of = |words: &'static str| select(words.split(' ').collect::<Vec<_>>());
    let line = (one_of(COMMANDS), one_of(OBJECTS), prop::collection::vec(one_of(WORDS), 0..5));
    let line = line
        .prop_map(|(command, object, words)| format!("{command} {object} {}\n", words.join(" ")));
    prop::collection::vec(line, 0..8).prop_map(|lines| lines.concat())
}

fn assert_sound(model: &[u8]) {
    match read_in(&Scratch::new(), model) {
        Ok(network) => {
            let feeder = &network.feeders[0];
            assert!(saifi(&network).is_finite() && feeder.load().customers > 0);
            assert!(
                feeder
                    .sections
                    .iter()
                    .enumerate()
                    .all(|(index, section)| section.parent < Some(index))
            );
            assert!(
                feeder
                    .assets
                    .iter()
                    .all(|asset| asset.quantity > 0.0 && asset.section < feeder.sections.len())
            );
        }
        Err(error) => assert_mentions(&error.to_string(), &["master.dss"]),
    }
}

proptest! {
    #![proptest_config(Config { cases: 600, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_bytes_give_a_feeder_or_a_message(bytes in prop::collection::vec(any::<u8>(), 0..200)) {
        assert_sound(&bytes);
    }

    #[test]
    fn any_damage_gives_a_feeder_or_a_message(damage in prop::collection::vec((0..SMALL.len(), 1..=u8::MAX), 1..6)) {
        let mut model = SMALL.as_bytes().to_vec();
        damage.into_iter().for_each(|(place, byte)| model[place] = byte);
        assert_sound(&model);
    }

    #[test]
    fn any_commands_give_a_feeder_or_a_message(script in script()) {
        assert_sound(format!("{SMALL}{script}").as_bytes());
    }
}
