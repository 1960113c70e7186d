//! The classes that bear on reliability. Values without a name and shortened names are resolved by
//! the order of a class's properties, so each list is whole and in OpenDSS's order.

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Class {
    Vsource,
    Line,
    LineCode,
    Transformer,
    AutoTrans,
    XfmrCode,
    Reactor,
    Capacitor,
    Load,
    Fuse,
    Recloser,
    Relay,
    SwtControl,
    RegControl,
}

/// Those that are read past without a warning.
pub const OTHER_CLASSES: &str = "loadshape tshape priceshape xycurve growthshape tcc_curve spectrum wiredata cndata tsdata \
     linespacing linegeometry isource vccs capcontrol fault dynamicexp generator gendispatcher \
     storage storagecontroller pvsystem upfc upfccontrol espvlcontrol indmach012 gicsource \
     invcontrol expcontrol gicline gictransformer vsconverter monitor energymeter sensor windgen \
     generic5 fmonitor";

impl Class {
    const ALL: [Self; 14] = [
        Self::Vsource,
        Self::Line,
        Self::LineCode,
        Self::Transformer,
        Self::AutoTrans,
        Self::XfmrCode,
        Self::Reactor,
        Self::Capacitor,
        Self::Load,
        Self::Fuse,
        Self::Recloser,
        Self::Relay,
        Self::SwtControl,
        Self::RegControl,
    ];

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|class| class.name().eq_ignore_ascii_case(name))
    }

    pub fn name(self) -> &'static str {
        self.declaration().0
    }

    pub fn properties(self) -> &'static str {
        self.declaration().1
    }

    pub fn is_transformer(self) -> bool {
        matches!(self, Self::Transformer | Self::AutoTrans)
    }

    /// Whether it can join one bus to another.
    pub fn conducts(self) -> bool {
        self.is_transformer() || matches!(self, Self::Line | Self::Reactor | Self::Capacitor)
    }

    pub fn protects(self) -> bool {
        matches!(self, Self::Fuse | Self::Recloser | Self::Relay)
    }

    fn declaration(self) -> (&'static str, &'static str) {
        match self {
            Self::Vsource => (
                "Vsource",
                "bus1 basekv pu angle frequency phases mvasc3 mvasc1 x1r1 x0r0 isc3 isc1 r1 x1 r0 \
                 x0 scantype sequence bus2 z1 z0 z2 puz1 puz0 puz2 basemva yearly daily duty \
                 model puzideal spectrum basefreq enabled like",
            ),
            Self::Line => (
                "Line",
                "bus1 bus2 linecode length phases r1 x1 r0 x0 c1 c0 rmatrix xmatrix cmatrix \
                 switch rg xg rho geometry units spacing wires earthmodel cncables tscables b1 b0 \
                 seasons ratings linetype normamps emergamps faultrate pctperm repair basefreq \
                 enabled like",
            ),
            Self::LineCode => (
                "LineCode",
                "nphases r1 x1 r0 x0 c1 c0 units rmatrix xmatrix cmatrix basefreq normamps \
                 emergamps faultrate pctperm repair kron rg xg rho neutral b1 b0 seasons ratings \
                 linetype like",
            ),
            Self::Transformer => (
                "Transformer",
                "phases windings wdg bus conn kv kva tap %r rneut xneut buses conns kvs kvas taps \
                 xhl xht xlt xscarray thermal n m flrise hsrise %loadloss %noloadloss normhkva \
                 emerghkva sub maxtap mintap numtaps subname %imag ppm_antifloat %rs bank \
                 xfmrcode xrconst x12 x13 x23 leadlag wdgcurrents core rdcohms seasons ratings \
                 normamps emergamps faultrate pctperm repair basefreq enabled like",
            ),
            Self::AutoTrans => (
                "AutoTrans",
                "phases windings wdg bus conn kv kva tap %r rdcohms core buses conns kvs kvas \
                 taps xhx xht xxt xscarray thermal n m flrise hsrise %loadloss %noloadloss \
                 normhkva emerghkva sub maxtap mintap numtaps subname %imag ppm_antifloat %rs \
                 bank xrconst leadlag wdgcurrents normamps emergamps faultrate pctperm repair \
                 basefreq enabled like",
            ),
            Self::XfmrCode => (
                "XfmrCode",
                "phases windings wdg conn kv kva tap %r rneut xneut conns kvs kvas taps xhl xht \
                 xlt xscarray thermal n m flrise hsrise %loadloss %noloadloss normhkva emerghkva \
                 maxtap mintap numtaps %imag ppm_antifloat %rs x12 x13 x23 rdcohms seasons \
                 ratings like",
            ),
            Self::Reactor => (
                "Reactor",
                "bus1 bus2 phases kvar kv conn rmatrix xmatrix parallel r x rp z1 z2 z0 z rcurve \
                 lcurve lmh normamps emergamps faultrate pctperm repair basefreq enabled like",
            ),
            Self::Capacitor => (
                "Capacitor",
                "bus1 bus2 phases kvar kv conn cmatrix cuf r xl harm numsteps states normamps \
                 emergamps faultrate pctperm repair basefreq enabled like",
            ),
            Self::Load => (
                "Load",
                "phases bus1 kv kw pf model yearly daily duty growth conn kvar rneut xneut status \
                 class vminpu vmaxpu vminnorm vminemerg xfkva allocationfactor kva %mean %stddev \
                 cvrwatts cvrvars kwh kwhdays cfactor cvrcurve numcust zipv %seriesrl relweight \
                 vlowpu puxharm xrharm spectrum basefreq enabled like",
            ),
            Self::Fuse => (
                "Fuse",
                "monitoredobj monitoredterm switchedobj switchedterm fusecurve ratedcurrent delay \
                 action normal state basefreq enabled like",
            ),
            Self::Recloser => (
                "Recloser",
                "monitoredobj monitoredterm switchedobj switchedterm numfast phasefast \
                 phasedelayed groundfast grounddelayed phasetrip groundtrip phaseinst groundinst \
                 reset shots recloseintervals delay action tdphfast tdgrfast tdphdelayed \
                 tdgrdelayed normal state basefreq enabled like",
            ),
            Self::Relay => (
                "Relay",
                "monitoredobj monitoredterm switchedobj switchedterm type phasecurve groundcurve \
                 phasetrip groundtrip tdphase tdground phaseinst groundinst reset shots \
                 recloseintervals delay overvoltcurve undervoltcurve kvbase 47%pickup 46baseamps \
                 46%pickup 46isqt variable overtrip undertrip breakertime action z1mag z1ang \
                 z0mag z0ang mphase mground eventlog debugtrace distreverse normal state \
                 doc_tiltanglelow doc_tiltanglehigh doc_tripsettinglow doc_tripsettinghigh \
                 doc_tripsettingmag doc_delayinner doc_phasecurveinner doc_phasetripinner \
                 doc_tdphaseinner doc_p1blocking basefreq enabled like",
            ),
            Self::SwtControl => (
                "SwtControl",
                "switchedobj switchedterm action lock delay normal state reset basefreq enabled \
                 like",
            ),
            Self::RegControl => (
                "RegControl",
                "transformer winding vreg band ptratio ctprim r x bus delay reversible revvreg \
                 revband revr revx tapdelay debugtrace maxtapchange inversetime tapwinding vlimit \
                 ptphase revthreshold revdelay revneutral eventlog remoteptratio tapnum reset \
                 ldc_z rev_z cogen basefreq enabled like",
            ),
        }
    }
}

/// In OpenDSS's order, which settles what a shortened one means.
pub const COMMANDS: &str = "\
    new edit more m ~ select save show solve enable disable plot reset compile set dump open close \
     // redirect help quit ? next panel sample clear about calcvoltagebases setkvbase buildy get \
     init export fileedit voltages currents powers seqvoltages seqcurrents seqpowers losses \
     phaselosses cktlosses allocateloads formedit totals capacity classes userclasses zsc zsc10 \
     zscrefresh ysc puvoltages varvalues varnames buscoords makebuslist makeposseq reduce \
     interpolate alignfile top rotate vdiff summary distribute di_plot comparecases yearlycurves \
     cd visualize closedi doscmd estimate reconductor _initsnap _solvenocontrol _samplecontrols \
     _docontrolactions _showcontrolqueue _solvedirect _solvepflow addbusmarker uuids \
     setloadandgenkv cvrtloadshapes nodediff rephase setbusxy updatestorage obfuscate \
     latlongcoords batchedit pstcalc variable reprocessbuses clearbusmarkers relcalc var cleanup \
     finishtimestep nodelist connect disconnect remove calcincmatrix calcincmatrix_o \
     refine_buslevels calclaplacian exportoverloads exportvviolations zsc012 allpceatbus \
     allpdeatbus totalpowers giscoords clearall comhelp newactor wait solveall abort clone";
