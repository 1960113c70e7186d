//! The columns of each table, with their usual English and Portuguese names.

use super::{Field, Form};

const MOST_CUSTOMERS: i64 = 1_000_000_000;

const fn money(name: &'static str) -> Field {
    Field::number(name, 0.0, 1e13).units("$")
}

const fn rate(name: &'static str) -> Field {
    Field::number(name, 0.0, 1e4).units("/year, 1")
}

/// For each unit of quantity, which may be a kilometre.
const PER_QUANTITY: &str = "/year, /km/year, /km, 1";

const fn count(name: &'static str, least: i64, most: i64) -> Field {
    Field::whole(name, least, most).units("count")
}

const fn frequency(name: &'static str) -> Field {
    Field::number(name, 0.0, 1e4).units("/year")
}

const fn hours(name: &'static str) -> Field {
    Field::new(name, Form::Duration { unit_seconds: 3600.0, most: 1e7 })
}

const fn minutes(name: &'static str, most: f64) -> Field {
    Field::new(name, Form::Duration { unit_seconds: 60.0, most })
}

const fn years(name: &'static str, least: f64, most: f64) -> Field {
    Field::number(name, least, most).units("years")
}

const fn share(name: &'static str) -> Field {
    Field::number(name, 0.0, 1e9).units("1")
}

const FEEDER: Field = Field::text("feeder")
    .or("feeder id, feeder name, feeder code, feeder number, circuit, circuit id, circuit name, \
         alimentador, código alimentador, nome alimentador, circuito")
    .about("The feeder's name");
const SECTION: Field = Field::text("section")
    .required()
    .or("section id, section name, protection zone, seção, secção, trecho, bloco");
const TYPE: Field = Field::text("type")
    .required()
    .or("equipment type, asset type, type name, asset class, tipo, tipo equipamento, tipo ativo")
    .about("The type of equipment");
const ASSET: Field = Field::text("equipment")
    .or("equipment id, equipment name, asset, asset id, asset name, device, device id, \
         equipamento, código equipamento, ativo")
    .about("The asset's name, unique within its feeder");
const ACTION: Field = Field::text("action")
    .required()
    .or("action name, maintenance action, activity, work, ação, atividade, serviço");
const AREA: Field = Field::text("area")
    .or("area name, district, region, division, conjunto, região, regional")
    .about("The service area");
const FAILURE_RATE: Field =
    rate("failure_rate").or("rate, failures per year, lambda, taxa falha, taxa falhas");
const SWITCH_HOURS: Field = hours("switch_hours")
    .or("switching time, switch time, switching hours, tempo manobra, horas manobra");
const BUILT_IN: Field =
    Field::flag("built_in").about("The price is a stand-in, and plans that use it say so");
const LINE: Field = Field::text("line")
    .required()
    .or("line id, line name, linha, linha transmissão, lt")
    .about("The line's name");
const SYSTEM: Field = Field::text("system")
    .required()
    .or("system name, sistema, subsistema")
    .about("The power system");
const UNIT: Field = Field::text("unit")
    .required()
    .or("unit id, unit name, generator, generator id, unidade, unidade geradora, gerador")
    .about("The unit's name, unique within its system");
const START: Field = Field::new("start", Form::Moment)
    .or("start datetime, start date time, start timestamp, start date, outage start, outage start \
         date, interruption start, event start, started, started at, begin, begin date, began, \
         out datetime, date out, out date, off date, date off, outage date, início, data hora \
         início, data início, início interrupção, data inicial, datetime, timestamp, data hora, \
         date, data")
    .time_in(
        "start time, outage start time, begin time, time out, out time, time off, off time, \
         outage time, hora início, horário início, hora inicial, time, hora",
    )
    .about("When it began");
const END: Field = Field::new("end", Form::Moment)
    .or("end datetime, end date time, end timestamp, end date, outage end, outage end date, \
         interruption end, event end, ended, ended at, finish, restored, restored at, \
         restoration, full restoration, restoration date, restore date, restored date, date \
         restored, in datetime, date in, in date, on date, date on, fim, data hora fim, data fim, \
         fim interrupção, término, data término, data final, restabelecimento, data \
         restabelecimento")
    .time_in(
        "end time, outage end time, finish time, restore time, restored time, time restored, \
         restoration time, time in, in time, time on, on time, hora fim, horário fim, hora final, \
         hora término, hora restabelecimento",
    )
    .about("When it ended");

pub const TYPES: &[Field] = &[
    TYPE,
    money("corrective_cost")
        .required()
        .or("repair cost, failure cost, cost per failure, custo corretivo, custo corretiva, custo \
             reparo")
        .about("The cost of one failure"),
    FAILURE_RATE.units(PER_QUANTITY).about("Failures a year for each unit of quantity"),
    hours("repair_hours")
        .or("repair time, mttr, horas reparo, tempo reparo")
        .about("Hours to repair a failure"),
    rate("new_rate")
        .units(PER_QUANTITY)
        .or("rate when new, taxa novo")
        .about("The failure rate of a unit of quantity after a renewal"),
    BUILT_IN,
];

pub const ACTIONS: &[Field] = &[
    TYPE,
    ACTION.about("The work's name. Each type has an action `none`"),
    money("cost")
        .units("$, $/km, /km")
        .required()
        .or("unit cost, preventive cost, price, custo, preço")
        .about("For each unit of quantity"),
    Field::number("multiplier", 0.0, 1000.0)
        .units("1")
        .required()
        .or_blank()
        .or("rate multiplier, factor, multiplicador, fator")
        .about("What a year with this action multiplies the failure rate by"),
    Field::flag("renews")
        .or("renewal, renova, renovação")
        .about("It sets the rate to the type's `new_rate` instead"),
    hours("hours")
        .units("h/km, /km")
        .or("crew hours, labour hours, labor hours, man hours, horas equipe, homem hora")
        .about("Crew hours for each unit of quantity"),
    BUILT_IN,
];

pub const SECTIONS: &[Field] = &[
    FEEDER.required(),
    SECTION.about("The section's name, unique within its feeder"),
    Field::text("parent")
        .required()
        .or_blank()
        .or("parent section, parent id, upstream, upstream section, pai, seção pai, trecho pai, \
             montante")
        .about("The section that feeds it. Empty at the source"),
    count("customers", 0, MOST_CUSTOMERS)
        .required()
        .or("customer count, number customers, num customers, consumers, clientes, consumidores, \
             número clientes, número consumidores, unidades consumidoras, ucs")
        .about("Its own customers, not those below it"),
    rate("base_rate")
        .or("base failure rate, taxa base")
        .about("Failures a year that no maintenance changes"),
    Field::text("device_type")
        .or("device, device kind, protection, dispositivo, tipo dispositivo")
        .about(
            "What it starts at: a breaker, recloser, fuse or switch. Default: one that protects",
        ),
    SWITCH_HOURS.about("Hours from a failure until its device is open. Default: 1"),
    Field::number("demand_kw", 0.0, 1e8)
        .or("kw, demand, load kw, demanda")
        .units("kw")
        .about("Its own mean demand"),
    money("interruption_cost")
        .units("$/kwh, /kwh, $")
        .or("cost per kwh, value of lost load, voll, custo interrupção")
        .about("The cost of a kWh not supplied"),
];

pub const TIES: &[Field] = &[
    FEEDER.required(),
    SECTION.about("Where it brings supply"),
    Field::text("to_feeder")
        .or("other feeder, backup feeder, source feeder, alimentador vizinho")
        .about("Where the supply comes from. Empty for outside the network"),
    SWITCH_HOURS.about("Hours from a failure until it is closed. Default: 1"),
    Field::number("capacity_kw", 0.0, 1e8)
        .or("capacity, capacidade")
        .units("kw")
        .about("The demand that it can take. Default: any"),
];

pub const EQUIPMENT: &[Field] = &[
    FEEDER.required(),
    ASSET.required(),
    SECTION.about("The section that its failure takes out"),
    TYPE,
    FAILURE_RATE
        .about("Failures a year of the whole asset. Default: its type's rate times its quantity"),
    Field::number("quantity", 0.0, 1e6)
        .or("qty, length km, line length km, span length km, km, count, quantidade, qtd, comprimento km, extensão km")
        .units("km")
        .about("Kilometres or a count. Default: 1"),
    Field::date("installed")
        .or("install date, installation date, date installed, installed on, install year, year \
             installed, in service, instalação, data instalação, ano instalação")
        .about("When it entered service. A year alone means 1 January"),
    Field::date("retired")
        .or("retirement date, retired date, date retired, retired on, removed, retirada, data \
             retirada, desativação")
        .about("When it left service"),
    Field::text("location")
        .or("address, local, localização, endereço")
        .about("Shown in work lists"),
    Field::text("description").or("notes, descrição, observação").about("Free text"),
    hours("repair_hours")
        .or("repair time, mttr, horas reparo, tempo reparo")
        .about("Hours to repair it. Default: its type's"),
    Field::number("x", -1e9, 1e9)
        .or("longitude, lon, lng, easting")
        .about("Its longitude or easting"),
    Field::number("y", -1e9, 1e9).or("latitude, lat, northing").about("Its latitude or northing"),
    Field::text("parts")
        .about("The lines and switches that it stands for, with | between. An outage may name any"),
];

pub const MAINTENANCE: &[Field] = &[
    FEEDER.required(),
    ASSET.required(),
    Field::date("date")
        .required()
        .or("maintenance date, work date, date done, completed, completion date, data, data \
             manutenção, data execução")
        .about("When it was done"),
    ACTION.about("One of the actions of the asset's type"),
];

pub const FEEDERS: &[Field] = &[
    FEEDER.required(),
    AREA,
    count("customers", 1, MOST_CUSTOMERS)
        .or("customers served, customer count, number customers, total customers, consumers, \
             clientes, consumidores, número clientes, número consumidores, unidades consumidoras, \
             ucs")
        .about("Customers served. Default: the sum over its sections"),
    frequency("saifi_limit")
        .or("saifi target, fec limit, limite fec, meta fec")
        .about("Its limit on interruptions a customer a year"),
    Field::number("length_km", 0.0, 1e5)
        .or("km, length, line length, feeder length, circuit length, total length, circuit km, \
             line km, comprimento, extensão")
        .units("km")
        .about("Its length"),
    Field::number("demand_kw", 0.0, 1e8)
        .or("kw, demand, load kw, demanda")
        .units("kw")
        .about("Its mean demand"),
    share("residential")
        .or("residential customers, residencial, residenciais")
        .about("Residential customers"),
    share("commercial")
        .or("commercial customers, comercial, comerciais")
        .about("Commercial customers"),
    share("industrial").or("industrial customers, industriais").about("Industrial customers"),
    money("trim_cost_per_km")
        .or("trim cost, trimming cost per km, custo poda, custo poda por km")
        .units("$/km, /km, $")
        .about("The cost of trimming a kilometre"),
    rate("vegetation_rate").or("tree fault rate, taxa vegetação").about("Vegetation faults a year"),
    hours("restore_hours")
        .or("restoration time, restore time, horas restabelecimento, tempo restabelecimento")
        .about("Hours to restore supply after a vegetation fault"),
    Field::date("last_trimmed")
        .or("last trim, last trim date, última poda, data última poda")
        .about("Its last trim"),
    frequency("recorded_saifi")
        .or("saifi, fec, fec apurado")
        .about("The interruptions that a customer really had in a year"),
    hours("recorded_saidi_hours")
        .units("h/year")
        .or("saidi hours, recorded saidi, dec, dec apurado")
        .about("The hours without supply that a customer really had in a year"),
];

pub const AREAS: &[Field] = &[
    AREA.required(),
    Field::text("name").or("nome").about("What people call it, where `area` is a code"),
    frequency("saifi_limit")
        .or("saifi target, fec limit, limite fec, meta fec")
        .about("Its limit on interruptions a customer a year"),
    hours("saidi_limit")
        .units("h/year")
        .or("saidi target, dec limit, limite dec, meta dec")
        .about("Its limit on hours without supply a customer a year"),
    Field::text("utility")
        .or("company, distribuidora, empresa")
        .about("Whose it is, in a database of several utilities"),
];

pub const OUTAGES: &[Field] = &[
    START.required(),
    END.about("When supply was back. Empty while it is open"),
    minutes("minutes", 1e8)
        .or("duration minutes, duration min, outage minutes, restoration time minutes, minutos, \
             duração minutos, duration, outage duration, duração, hours, outage hours, horas, \
             seconds, segundos")
        .about("Its length, instead of `end`"),
    Field::text("id")
        .or("outage id, outage number, outage no, event id, event number, incident id, incident \
             number, incident, ticket, outage, outages, ocorrência, número ocorrência, id \
             ocorrência, evento, número evento")
        .about("The outage system's number. Several rows may share one"),
    count("customers", 0, MOST_CUSTOMERS)
        .or("customers interrupted, customers affected, customers out, customers impacted, \
             affected customers, interrupted customers, total customers impacted, total customers \
             affected, number customers affected, number customers, num customers, customer \
             count, cust affected, cust out, ci, ceso, clientes, qtd clientes, qtd consumidores, \
             clientes afetados, clientes interrompidos, consumidores, consumidores afetados, \
             consumidores interrompidos, consumidores atingidos, número clientes, número \
             consumidores, unidades consumidoras, ucs, ucs afetadas, affected, afetados")
        .about("Customers interrupted"),
    minutes("customer_minutes", 1e15)
        .or("customer minutes interrupted, customer minutes interruption, customer minutes lost, \
             cmi, cml, customer hours, cliente minutos, consumidor minutos, cliente horas, \
             consumidor hora")
        .about("Where supply came back in stages. Default: customers times minutes"),
    FEEDER,
    ASSET.about("The asset that failed"),
    AREA,
    count("served", 0, MOST_CUSTOMERS)
        .or("customers served, total customers served, clientes atendidos, consumidores \
             atendidos, consumidores conjunto")
        .about("Customers served in its area"),
    Field::text("cause")
        .or("outage cause, cause description, cause category, cause code, reason, causa, \
             descrição causa, fato gerador, motivo")
        .about("Kept as written, and also classed"),
    Field::flag("planned")
        .or("is planned, scheduled, programada, programado, planejada")
        .about("It was planned"),
    Field::flag("excluded")
        .or("is excluded, exclude, expurgo, expurgada, expurgado, excluída")
        .about("The regulator leaves it out of FEC and DEC"),
];

pub const LIFETIMES: &[Field] = &[
    years("age", 0.0, 1e9)
        .required()
        .or("time, lifetime, life, age at failure, time to failure, time to f or s, state end time, \
             idade, tempo, vida")
        .about("At failure or when last seen"),
    Field::flag("failed")
        .required()
        .or("event, failure, is failed, event observed, f or s, status, state, falhou, falha, evento")
        .about("No if it was still working"),
    years("entry_age", 0.0, 1e9)
        .or("entry, age at entry, idade entrada, entrada")
        .about("Its age when records began"),
    Field::text("group")
        .or("type, equipment type, asset type, grupo, tipo")
        .about("Fitted on its own. An equipment type, where the fit is to be applied"),
    count("count", 0, 1_000_000_000).or("quantity, qty, number of units, unit count, number in state, frequency, freq, quantidade, qtd").about("How many units the row stands for. Default: 1"),
    years("last_good_age", 0.0, 1e9).or("last good, last seen working, last inspected, last inspection, age at last inspection, última inspeção")
        .about("Its age when last seen working, if the failure was found only later"),
];

pub const LINES: &[Field] = &[
    LINE,
    money("base_payment")
        .units("$/month, /month, $")
        .required()
        .or("monthly payment, pagamento base, pb")
        .about("Its revenue a month"),
    years("observed_years", 0.001, 1000.0)
        .required()
        .or("years observed, years, anos observados, anos")
        .about("The years that its events cover"),
    Field::number("inspection_days", 0.01, 1e5)
        .required()
        .or("inspection interval, dias inspeção, intervalo inspeção")
        .units("days")
        .about("Today's interval between inspections"),
    hours("wait_hours")
        .required()
        .or("wait, waiting time, waiting hours, horas espera, tempo espera, espera")
        .about("The wait from an inspection to the work that it calls for"),
    money("inspection_cost").or("custo inspeção").about("The cost of an inspection"),
    money("live_cost")
        .or("live maintenance cost, custo linha viva")
        .about("The cost of live maintenance"),
    money("outage_cost")
        .or("outage maintenance cost, custo desligamento")
        .about("The cost of work with the line out"),
];

const EVENT_KINDS: Form = Form::Choice(&[
    ("failure", "failures, fault, forced outage, falha, falhas"),
    ("inspection", "inspections, inspeção, inspeções"),
    (
        "live_maintenance",
        "live, live line maintenance, linha viva, manutenção linha viva, manutenção em linha viva",
    ),
    ("outage_maintenance", "planned outage, manutenção com desligamento, desligamento programado"),
]);

pub const LINE_EVENTS: &[Field] = &[
    LINE,
    Field::new("kind", EVENT_KINDS)
        .required()
        .or("event, event type, type, tipo, evento")
        .about("What happened"),
    hours("hours")
        .required()
        .or("total hours, horas, duration, duração, minutes, minutos")
        .about("How long it took. With `count`, the total"),
    count("count", 0, 1_000_000)
        .or("events, number of events, occurrences, quantity, qty, quantidade, número eventos")
        .about("Events that the row sums"),
    START,
];

pub const GENERATORS: &[Field] = &[
    SYSTEM,
    UNIT,
    Field::number("capacity_mw", 0.001, 1e6)
        .required()
        .or("capacity, mw, pmax, rating, capacidade, potência")
        .units("mw")
        .about("Its capacity"),
    Field::number("forced_outage_rate", 0.0, 1.0)
        .units("1, h/h")
        .required()
        .or("for, efor, unavailability, teif, taxa indisponibilidade forçada")
        .about("The share of time that it is out by failure"),
    money("cost_per_mwh")
        .required()
        .or("cost, variable cost, marginal cost, cvu, custo, custo por mwh")
        .units("$/mwh, /mwh, $")
        .about("The cost of its energy"),
    Field::whole("maintenance_weeks", 0, 520)
        .required()
        .or("weeks, maintenance duration, semanas manutenção, semanas")
        .units("weeks")
        .about("Weeks in a row that its maintenance takes"),
    Field::text("plant").or("plant name, station, usina").about("Its power station"),
    count("crew", 0, 1_000_000)
        .or("crews, equipe, equipes")
        .about("Crews that its maintenance needs"),
    Field::whole("earliest_week", 1, 10_000)
        .or("earliest, primeira semana")
        .about("The first week it may be out"),
    Field::whole("latest_week", 1, 10_000)
        .or("latest, última semana")
        .about("The last week it may be out"),
    Field::text("after")
        .or("after unit, predecessor, após, depois")
        .about("A unit whose maintenance must end first"),
];

pub const GENERATOR_OUTAGES: &[Field] = &[SYSTEM, UNIT, START.required(), END.required()];

pub const LOAD: &[Field] = &[
    SYSTEM,
    Field::whole("hour", 0, 1_000_000)
        .or("hour number, hour year, hour ending, he, hour end, hr end, hour beginning, delivery hour, settlement period, period, hora")
        .about("Counted from 1, with no gap"),
    Field::number("mw", -1e7, 1e7)
        .required()
        .or("actual total load, actual load, actual demand, total load, system load, total demand, net load, load, demand, carga, demanda").units("mw, mwh")
        .about("The hour's mean load. Load net of wind and sun may be negative"),
    Field::new("start", Form::Moment)
.or("start datetime, start date time, start timestamp, start date, started, started at, begin, begin date, \
 interval start, interval beginning, datetime beginning, início, data hora início, data início, data \
 inicial, datetime, timestamp, mtu, time interval, interval ending, interval end, datetime \
 ending, period ending, data hora, din instante, delivery date, operating date, operating day, \
 oper day, settlement date, date, data")
.time_in("time, start time, time ending, end time, horário")
.about("When the hour begins, instead of `hour`"),
];
