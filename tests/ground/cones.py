"""Made-up cone tests, written in each format."""

import numpy as np

# q_c and f_s in MPa, each well inside its class on Robertson's and Lengkeek's charts.
SAND, CLAY, PEAT = (12.0, 0.08), (0.8, 0.016), (0.3, 0.024)
POLDER = ((2.0, CLAY), (4.0, PEAT), (8.0, SAND))


def rows(layers=POLDER, step=0.1, start=0.1):
    """Depth, q_c and f_s, from the bottom and the soil of each layer."""
    depths = np.arange(start, layers[-1][0] + 1e-6, step).round(3).tolist()
    return [(depth, *next(soil for bottom, soil in layers if depth <= bottom)) for depth in depths]


def typed(layers=POLDER, **keys):
    """A [[ground.cpt]] with no file."""
    readings = [dict(zip(("depth", "qc", "fs"), row, strict=True)) for row in rows(layers)]
    return {"ground_level": "0 m", "readings": readings} | keys


def gef(data=None, more=""):
    head = f"""#GEFID= 1, 1, 0
#COLUMN= 3
#COLUMNINFO= 1, m, penetration length, 1
#COLUMNINFO= 2, MPa, cone resistance, 2
#COLUMNINFO= 3, MPa, friction, 3
#COLUMNVOID= 2, -9999
#COLUMNVOID= 3, 9.999
#COLUMNSEPARATOR= ;
#RECORDSEPARATOR= !
#REPORTCODE= GEF-CPT-Report, 1, 1, 2
#TESTID= A1
#ZID= 31000, -1.25, 0.01
{more}#EOH=
"""
    return head + "".join(";".join(map(str, row)) + ";!\n" for row in data or rows())


def bro(data=None):
    def record(depth, qc, fs):
        cells = ["-999999"] * 25
        cells[0], cells[1], cells[3], cells[18] = map(str, (depth, depth, qc, fs))
        return ",".join(cells) + ";"

    return f"""<?xml version="1.0" encoding="UTF-8"?>
<dispatchDataResponse xmlns="urn:a" xmlns:c="urn:c"><dispatchDocument><CPT_O>
<c:broId>A1</c:broId>
<deliveredVerticalPosition><c:offset uom="m">-1.25</c:offset>
<c:verticalDatum>NAP</c:verticalDatum></deliveredVerticalPosition>
<conePenetrometerSurvey><c:conePenetrationTest><c:cptResult>
<c:encoding><c:TextEncoding tokenSeparator="," blockSeparator=";"/></c:encoding>
<c:values>{"".join(record(*row) for row in data or rows())}</c:values>
</c:cptResult></c:conePenetrationTest>
<c:dissipationTest><c:disResult><c:values>0,1,2,3,4;</c:values></c:disResult></c:dissipationTest>
</conePenetrometerSurvey></CPT_O></dispatchDocument></dispatchDataResponse>
"""


def ags(data=None, names=("A1",)):
    lines = [("GROUP", "LOCA"), ("HEADING", "LOCA_ID", "LOCA_GL"), ("UNIT", "", "m"), ("TYPE", "ID", "2DP")]
    lines += [("DATA", name, -1.25) for name in names]
    lines += [
        (),
        ("GROUP", "SCPT"),
        ("HEADING", "LOCA_ID", "SCPG_TESN", "SCPT_DPTH", "SCPT_RES", "SCPT_FRES"),
    ]
    lines += [("UNIT", "", "", "m", "MN/m2", "kN/m2"), ("TYPE", "ID", "X", "2DP", "3DP", "3DP")]
    lines += [("DATA", name, 1, depth, qc, 1000 * fs) for name in names for depth, qc, fs in data or rows()]
    return "".join(",".join(f'"{cell}"' for cell in line) + "\r\n" for line in lines)


def table(data=None):
    lines = (f"{depth},{-1.25 - depth:.2f},{qc},{1000 * fs}\n" for depth, qc, fs in data or rows())
    return "Depth (m),Elevation (m),qc (MPa),fs (kPa)\n" + "".join(lines)


FORMATS = {"a.gef": gef, "a.xml": bro, "a.ags": ags, "a.csv": table}
