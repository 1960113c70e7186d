//! Classes of cause, and the user's rules.

use gridkeep::model::cause::Classifier;
use serde_json::json;

use super::{column, small, with_outages};
use crate::support::assert_mentions;

#[test]
fn causes_are_classed_in_english_and_portuguese() {
    let mut classifier = Classifier::new(Vec::new());
    for (cause, class) in [
        ("Tree fell in high wind", "vegetation"),
        ("VEG-LIMB", "vegetation"),
        ("Street light", "other"),
        ("INTERNA;NÃO PROGRAMADA;MEIO AMBIENTE;ÁRVORE OU VEGETAÇÃO", "vegetation"),
        ("Não programada - falha de material ou equipamento", "equipment"),
        ("Não programada - desligamento para manutenção emergencial", "other"),
        ("Programada - manutenção", "planned"),
        ("Unplanned maintenance", "other"),
        ("Lightning arrester failed", "equipment"),
        ("Lightning hit transformer", "weather"),
        ("Car hit pole", "third party"),
        ("SQRL on xfmr", "animal"),
        ("Não identificada", "unknown"),
        ("-", "unknown"),
    ] {
        assert_eq!(classifier.class(Some(cause), false).name(), class, "{cause}");
    }
    assert_eq!(classifier.class(Some("Tree trimming"), true).name(), "planned");
}

#[test]
fn a_users_rule_comes_first_until_it_is_removed() {
    let scratch = small();
    let customers = || scratch.json("indices --cause vegetation")["rows"][0]["customers"].clone();
    assert_eq!(scratch.json("causes add 'ARVORE ou' third-party")["changed"], 1);
    assert_eq!(customers(), 40);
    let listed = scratch.json("causes list --class 'third party'");
    assert_eq!(column(&listed["rows"], "cause"), json!(["Árvore ou vegetação"]));
    assert_eq!(listed["rules"], json!([{"class": "third party", "words": "arvore ou"}]));

    assert_mentions(&scratch.fails(2, "causes remove arvor"), &["no rule", "arvore ou"]);
    assert_mentions(&scratch.fails(2, "causes remove tree"), &["built-in", "causes add"]);
    assert_mentions(&scratch.fails(2, "causes add '*' other"), &["no letter"]);
    assert_mentions(&scratch.fails(2, "--read-only causes add tree other"), &["--read-only"]);
    assert_eq!(scratch.json("causes remove 'Árvore ou'")["changed"], 1);
    assert_eq!(customers(), 340);
}

#[test]
fn causes_in_free_text_are_all_classed_though_not_all_listed() {
    let row = |number: usize| {
        format!("2024-06-01 10:00,10,1,{} near house {number}\n", ["Tree", "Kangaroo"][number % 2])
    };
    let scratch = with_outages(&format!(
        "start,minutes,customers,cause\n{}",
        (0..20_002).map(row).collect::<String>()
    ));
    let classes = || {
        let causes = scratch.json("overview")["causes"].take();
        (column(&causes, "cause"), column(&causes, "outages"))
    };
    assert_eq!(classes(), (json!(["vegetation", "other"]), json!([10_001, 10_001])));
    assert_mentions(
        &scratch.json("causes add kangaroo animal")["warnings"].to_string(),
        &["10,002 more outages"],
    );
    assert_eq!(classes(), (json!(["vegetation", "animal"]), json!([10_001, 10_001])));
}
