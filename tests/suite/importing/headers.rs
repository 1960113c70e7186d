//! Finding each field's column: by name, by `--map`, by memory, and in ANEEL's layouts.

use gridkeep::import::Options;
use gridkeep::model::table::Kind::{self, Feeders, Outages};
use gridkeep::operations::Context;
use gridkeep::operations::importing::preview;

use super::{import, query, read, refusal, refused, try_read};
use crate::support::{Scratch, assert_mentions};

const ROW: &str = "2024-01-31 10:00,2024-01-31 11:00,12,F1\n";
const READ: &str =
    "start=2024-01-31 10:00:00, end=2024-01-31 11:00:00, minutes=60, customers=12, feeder=F1";

#[test]
fn headings_match_in_any_case_spacing_accents_and_language() {
    let headers = [
        "START, End ,Customers,FEEDER",
        "Start Date,End Date,Customers Affected,Circuit",
        "outage_start,outageEnd,customers-interrupted,Feeder ID",
        "Início,Término,Consumidores Afetados,Alimentador",
        "DATA_HORA_INICIO,Data de Fim,Número de Clientes,Código do Alimentador",
    ];
    for header in headers {
        assert_eq!(read(Outages, format!("{header}\n{ROW}"), ""), [READ], "{header}");
    }
}

#[test]
fn each_declared_name_finds_its_own_field() {
    for kind in Kind::ALL {
        let wanted = gridkeep::import::read::Wanted::table(kind, Vec::new());
        for (place, field) in kind.fields().iter().enumerate() {
            for name in
                gridkeep::import::read::spelling::names(field.other_names).chain([field.name])
            {
                assert_eq!(wanted.place(name), Some(place), "{name} in {}", kind.name());
            }
        }
    }
}

#[test]
fn a_missing_column_lists_the_columns_and_the_map_to_try() {
    let file = format!("Strat,end,customers,feeder\n{ROW}");
    let message = refusal(Outages, &file, "");
    assert_mentions(
        &message,
        &["no column for start", "Strat, end, customers, feeder", "--map 'start=Strat'"],
    );
    assert_eq!(read(Outages, &file, "--map start=Strat"), [READ]);
    assert_eq!(read(Outages, &file, "--map start=#1"), [READ]);
    assert_mentions(&refusal(Outages, &file, "--map start=Begun"), &["not there", "Strat, end"]);
    assert_mentions(
        &refusal(Outages, &file, "--map when=Strat"),
        &["The fields of outages are: start, end"],
    );
    let by_content = refusal(Outages, format!("FNL,ETR,customers,feeder\n{ROW}"), "");
    assert_mentions(&by_content, &["--map 'start=FNL' --map 'end=ETR'"]);
    assert_mentions(&refusal(Outages, "start,customers\n", ""), &["end or minutes"]);
}

#[test]
fn a_title_that_names_fields_is_not_the_header_and_values_are_not_either() {
    assert_eq!(
        read(
            Outages,
            format!("Start,2024-01-01,End,2024-12-31\nstart,end,customers,feeder\n{ROW}"),
            ""
        ),
        [READ]
    );
    assert_mentions(&refusal(Outages, ROW.repeat(2), ""), &["Add a header row"]);
}

#[test]
fn two_columns_of_one_name_need_a_choice() {
    let file = "feeder,customers,customers\nA,1,2\n";
    assert_mentions(&refusal(Feeders, file, ""), &["columns 2 and 3", "--map 'customers=#3'"]);
    assert_eq!(read(Feeders, file, "--map customers=#3"), ["feeder=A, customers=2"]);
}

#[test]
fn a_near_miss_in_an_optional_column_is_pointed_out() {
    let reading = try_read(Feeders, "feeder,custmers\nA,1\n", "").unwrap();
    assert_mentions(&reading.warnings, &["--map 'customers=custmers'"]);
    let reading = try_read(Outages, format!("start,end,# Custs Off,feeder\n{ROW}"), "").unwrap();
    assert_mentions(&reading.warnings, &["--map 'customers=# Custs Off'"]);
}

#[test]
fn a_column_can_be_ignored_joined_or_given_one_value() {
    let file = "station,feeder,customers\nCSU,01,many\n";
    assert_eq!(
        read(Feeders, file, "--map customers= --map feeder=station+feeder --set area=North"),
        ["feeder=CSU-01, area=North"]
    );
}

#[test]
fn a_mapping_is_remembered_for_the_same_header_only() {
    let scratch = Scratch::new();
    import(
        &scratch,
        "outages --map start=FNL --map customers=N",
        "FNL,minutes,N,M\n2024-01-01 10:00,9,1,2\n",
    );
    import(&scratch, "outages", "fnl;Minutes;n;m\n2024-01-02 10:00;9;3;4\n");
    import(&scratch, "outages --map customers=M", "FNL,minutes,N,M\n2024-01-03 10:00,9,5,6\n");
    import(&scratch, "outages", "FNL,minutes,N,M\n2024-01-04 10:00,9,7,8\n");
    assert_eq!(
        query(&scratch, "SELECT customers FROM outages ORDER BY start"),
        ["1", "3", "6", "8"]
    );
    assert_mentions(
        &refused(&scratch, "outages", "FNL,minutes,other\n2024-01-05 10:00,9,x\n"),
        &["--map"],
    );
}

#[test]
fn aneel_files_need_no_flags() {
    let file = "IdeConjuntoUnidadeConsumidora;DscConjuntoUnidadeConsumidora;\
                DscAlimentadorSubestacao;DscSubestacaoDistribuicao;NumOrdemInterrupcao;\
                DscTipoInterrupcao;IdeMotivoInterrupcao;DatInicioInterrupcao;DatFimInterrupcao;\
                DscFatoGeradorInterrupcao;NumUnidadeConsumidora;NumConsumidorConjunto\n11;VILA;01;\
                SUL;7;Não Programada;0;2024-01-02 10:00:00;2024-01-02 10:30:00;\"MEIO \
                AMBIENTE;ÁRVORE\";5;900\n12;VILA;01;NOR;7;Programada;3;2024-01-02 \
                10:00:00;2024-01-02 10:30:00;OBRA;5;800\n";
    let times = "start=2024-01-02 10:00:00, end=2024-01-02 10:30:00, minutes=30, id=7, customers=5";
    assert_eq!(
        read(Outages, encoding_rs::WINDOWS_1252.encode(file).0, ""),
        [
            format!(
                "{times}, feeder=SUL-01, area=11, served=900, cause=MEIO AMBIENTE;ÁRVORE, \
                 planned=0, excluded=0"
            ),
            format!(
                "{times}, feeder=NOR-01, area=12, served=800, cause=OBRA, planned=1, excluded=1"
            ),
        ]
    );
}

#[test]
fn so_do_those_from_2026() {
    let file = "CodConjUnidadeConsumidora;CodAlimentador;DatInicioInterrupcao;DatFimInterrupcao;\
                DscFatoGeradorOrigem;DscFatoGeradorCausa;DscMotivoExpurgo;QtdConsumidoresAfetados;\
                QtdConsumidoresAtivos\n11;007;2026-01-02 10:00:00;2026-01-02 \
                10:30:00;Interna;Vento;Não houve Expurgo;5;900\n11;007;2026-01-03 \
                10:00:00;2026-01-03 10:30:00;Interna;Vento;Dia crítico;5;900\n";
    let rows = read(Outages, file, "");
    assert_mentions(
        &rows[0],
        &["customers=5, feeder=007, area=11, served=900, cause=Interna - Vento, excluded=0"],
    );
    assert_mentions(&rows[1], &["excluded=1"]);
}

#[test]
fn a_preview_tells_the_kind_the_mapping_and_the_first_problems() {
    let scratch = Scratch::new();
    scratch.write(
        "export.csv",
        format!("A title\nInício,Fim,Clientes,Notas\n{ROW}{}", ROW.replace(",12,", ",-1,")),
    );
    let context = Context::new(scratch.database());
    let seen = preview(&context, &scratch.path("export.csv"), None, &Options::default()).unwrap();
    assert_eq!((seen.kind, seen.columns.len(), seen.rows.len()), (Outages, 4, 2));
    assert_eq!(seen.fields[0].column.as_deref(), Some("Início"));
    assert_eq!(seen.problems.iter().map(|problem| problem.row).collect::<Vec<_>>(), [4]);
    assert!(!scratch.database().exists());
}
