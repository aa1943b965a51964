"""One small campaign of each shape, and a few measurements on the plant's pumps."""

from tests.support import save

FILES = {
    "campaigns": """
        campaign,class,kind,objective,planned_units,time_unit,settings,closed
        SEQ,pump,sequential,=Accept the lot,20,,"{""alpha"": 0.05, ""at"": [1, 2.5], ""é"": null}",
        ALT,motor,accelerated,,,hours,,
        WEAR,pump,degradation,,,cycles,,
        HALT,valve,halt,,,min,,
        OLD,pump,life,,,,,yes
    """,
    "test-units": """
        campaign,unit,stress,second_stress,set,comment
        ALT,007,-40,0.85,,Spare
    """,
    "test-results": """
        campaign,unit,stress,outcome,time,last_ok,mode
        SEQ,B,,pass,,,
        ALT,M2,120,failure,310.5,300,Winding burnt
        SEQ,A,,failure,,,
        SEQ,B,,pass,,,
        ALT,M1,0,suspension,1000,,
        SEQ,B,,failure,,,
        OLD,1,,failure,12,,
    """,
    "test-measurements": """
        campaign,unit,time,value
        WEAR,W1,100,-0.25
        WEAR,W1,0,0
    """,
    "halt-steps": """
        campaign,kind,level,level_unit,dwell,outcome,weakness
        HALT,cold,-60,°C,10,operating-limit,Seal stiffens
        HALT,combined,,,,works,
    """,
    "measurements": """
        equipment,indicator,date,value,comment
        P1,vibration,2021-03-01,2.5,
        P1,vibration,2021-04-01 08:30,3.125,Noisy
    """,
}


def load_bench(database):
    """The plant must be there already."""
    for kind, text in FILES.items():
        save(database, kind, text)
