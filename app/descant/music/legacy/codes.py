"""The codes for instruments and voices that MARC field 048 uses, each with its term in LCMPT."""


def _table(text: str) -> dict[str, str]:
    return {code: term for item in text.split(";") for code, term in [item.split(maxsplit=1)]}


MARC = _table(
    """ba horn; bb trumpet; bc cornet; bd trombone; be tuba; bf baritone horn;
    ca mixed chorus; cb women's chorus; cc men's chorus; cd children's chorus; cn chorus;
    ea synthesizer; eb pre-recorded audio; ec computer; ed ondes Martenot; en electronics;
    ka piano; kb organ; kc harpsichord; kd clavichord; ke continuo; kf celesta; kn keyboard instrument;
    oa orchestra; ob chamber orchestra; oc string orchestra; od band; oe dance orchestra; of brass band;
    pa timpani; pb xylophone; pc marimba; pd drum; pn percussion;
    sa violin; sb viola; sc cello; sd double bass; se viol; sf viola d'amore; sg viola da gamba;
    ta harp; tb guitar; tc lute; td mandolin;
    va soprano voice; vb mezzo-soprano voice; vc alto voice; vd tenor voice; ve baritone voice; vf bass voice;
    vg countertenor voice; vh high voice; vi medium voice; vj low voice; vn singer;
    wa flute; wb oboe; wc clarinet; wd bassoon; we piccolo; wf English horn; wg bass clarinet; wh recorder;
    wi saxophone"""
)
# In both lists the first letter is the family. In MARC's, these second letters mean unspecified, unknown, ethnic and
# other.
MARC_UNNAMED = "nuyz"
FAMILIES = _table(
    """b brass instrument; c chorus; e electronic instrument; k keyboard instrument; o instrumental ensemble;
    p percussion; s bowed string instrument; t plucked string instrument; v voice; w woodwind instrument"""
)
# These are the codes of IAML's list for UNIMARC that have an equivalent in LCMPT.
IAML = _table(
    """bah alphorn; bbd tuba; bbu bugle; bco cornet; bct cornett; beu euphonium; bho horn; bkb keyed bugle; blu lur;
    bol oliphant; bop ophicleide; bph post horn; bsh shofar; bta tuba; btb trombone; btr trumpet; btu tuba;
    bwt Wagner tuba; btbf bass trombone; btbg contrabass trombone; bvbb flugelhorn;
    cch children's chorus; cme men's chorus; cmi mixed chorus; cre spoken chorus; cun chorus; cve vocal ensemble;
    cwo women's chorus; eco computer; eli live electronics; ema ondes Martenot; esy synthesizer;
    eta pre-recorded audio; eth theremin; eun electronics;
    kac accordion; kba bandoneon; kca carillon; kce celesta; kcl clavichord; kco claviorgan; kcy clavicytherium;
    kfp piano; kgl glockenspiel; khm reed organ; khp harpsichord; kor organ; kpf piano; kst spinet;
    kun keyboard instrument; kvg virginal; mah aeolian harp; mbo barrel organ; mbx music box; mco continuo;
    mgh glass harmonica; mha harmonica; mhg hurdy-gurdy; mjh Jew's harp; mme melodica; mms musical saw; moc ocarina;
    mpp player piano; mwh whistle; oba band; obi big band; obr brass band; ocb cobla; och chamber orchestra;
    oco jazz combo; odo dance orchestra; ofu orchestra; oga gamelan; oie instrumental ensemble; oja jazz ensemble;
    ope percussion ensemble; osb steel band; ost string orchestra; oun orchestra; owi band;
    pbd bass drum; pbl bell; pbo bongos; pca castanets; pcg conga; pct crotales; pcv claves; pcw cowbell; pcy cymbal;
    pdr drum; pds drum set; pgl glockenspiel; pgo gong; pgu guiro; phb handbell; pje djembe; pmb marimba; pmc maraca;
    pme metallophone; pst steel drum; pta tabla; ptb tabor; pti timpani; ptl triangle; ptr tambourine; ptt tom-tom;
    pun percussion; pvi vibraphone; pwo wood block; pxr xylorimba; pxy xylophone;
    sar arpeggione; sba baryton; scr crwth; sdb double bass; sdf double bass; sli lira da braccio; sln lirone;
    sre rebec; stm trumpet marine; sva viola; svc cello; svd viola d'amore; sve violone; svg viol; svl violin;
    svp viola pomposa; tal archlute; tbi biwa; tbj banjo; tbl balalaika; tbo bouzouki; tci cittern; tgu guitar;
    tha harp; thg steel guitar; tih Irish harp; tko kora; tkt koto; tlu lute; tma mandolin; tpi pi pa; tps psaltery;
    tsh shamisen; tsi sitar; tth theorbo; tud oud; tuk ukulele; tvi vihuela; tzi zither;
    val alto voice; vbr baritone voice; vbs bass voice; vcs child soprano voice; vct countertenor voice;
    vcv child's voice; vma male voice; vms mezzo-soprano voice; vre speaker; vso soprano voice; vte tenor voice;
    vun singer; vunj high voice; vunk medium voice; vunl low voice; vwo female voice;
    wba bassoon; wbh basset horn; wbp bagpipe; wch chalumeau; wcl clarinet; wclf bass clarinet; wcr crumhorn;
    wdb contrabassoon; wdi didjeridu; wdu dulcian; weh English horn; wfg flageolet; wfi fife; wfl flute;
    wflf bass flute; woa oboe d'amore; wob oboe; woh oboe da caccia; wpi piccolo; wpo shawm; wpp panpipes; wra racket;
    wre recorder; wsa saxophone; wsh shakuhachi; wsr sarrusophone; zat actor; zda dancer; zmi mime"""
)
