"""An invented file of each kind that dijkvak reads, and a project that uses them all."""

import contextlib
import io
import json
import sqlite3
import zipfile

import numpy as np
import openpyxl
import shapely

from dijkvak.core.trajectory import Line
from dijkvak.examples.invented import write_features
from dijkvak.examples.river import write_cpt
from dijkvak.physics.slope import model as m
from dijkvak.physics.slope.stored import Solved
from dijkvak.writers.stix import write_stix
from support import make_project

LINE = np.array([(150_000.0, 430_000.0), (151_000.0, 430_000.0)])
SHEET = "xl/worksheets/sheet1.xml"
GEF = """#GEFID= 1, 1, 0
#PROCEDURECODE= GEF-CPT-Report, 1, 1, 0, -
#TESTID= A1+83,7
#COLUMN= 4
#COLUMNINFO= 1, m, sondeerlengte, 1
#COLUMNINFO= 2, Mpa, wrijving, lokaal, 3
#COLUMNINFO= 3, MPa, conus, 2
#COLUMNINFO= 4, °, helling, 8
#COLUMNVOID= 2, -9999.000000
#LASTSCAN= 4
#XYID= 31000, 108178.64, 432521.42, 0.01, 0.01
#ZID= 31000, -0.58, 0.00
#MEASUREMENTVAR= 3, 0.58, -, oppervlaktequotient
#MEASUREMENTVAR= 13, 0.5, m, voorgegraven
#EOH=
0.0 0.001 0.1 0
-1.0 0.05 6.5 0
-2.0 0.06 7.5 0
-3.0 -9.9990e+003 8.0 0
"""
PRFL_4 = """VERSIE 4.0
ID P1

RICHTING 310
DAM 0
DAMHOOGTE 0
VOORLAND 2
-60.0 -1.0 1.0
-20.0 0.0 1.0
DAMWAND 0
KRUINHOOGTE 5.2
DIJK 3
-20.000 0.000 0.800
-8.000 3.000 1.000
-2.000 5.000 1.000
MEMO
DIJK 7 is invented
"""
PRFL_3 = """VERSIE 3.0
DAM 0
DAMHOOGTE 0
RICHTING 310
KRUINHOOGTE 5.2
VOORLAND 2
DAMWAND 0
0 0 0
-60 -1 1
-20 0 0.8
-8 3 1
-2 5 1
MEMO
"""
HFREQ = "    3\n  2.0  0.1000000\n  3.0  1.0000000E-03\n  4.0  1.0E-05\n"
DESIGN = """   Value   Failure probability   Return period (year)   Beta
  1.0   0.84134      0.54318  -1.0000
  3.0   0.13499E-02  740.30    3.0000
  2.0   0.22750E-01  43.454    2.0000
"""  # the probabilities are those of the normal distribution at -1, 3 and 2
WIDE = "LOCATIONID;X1;Y1;Z1;.....;Xn;Yn;Zn\na;0;0;0;9;0;0;24;0;5;30;0;5;45;0;0;90;0;0;;7\n"
LONG = "CODE;X;Y;Z;RFLNAAM\n9;0;0;1,5;a\n9;1;0;999999;a\n9;2;0;2,5;a\n9;3;0;2;a\n"
LONG += "9;0;0;1;b\n9;0;4;1;b\n"

# The dike runs east from (150000, 430000) for 100 m, with the water to the north.
ACROSS = [(330, -14), (150, -12), (40, -1), (18, 0), (3, 5), (-3, 5), (-18, 0), (-150, 0)]
TEXTS = {
    "loads.csv": "location_id,x,y,return_period,water_level,wave_height,wave_period\n"
    + "".join(
        f"{name},{x},430080.5,{row}\n"
        for name, x in (("Waal één", 150000), ("Waal twee", 150100))
        for row in ("10,3.05,0.4,2.5", "1000,4.1,0.6,3.25", "1000000,4.85,0.8,3.5")
    ),
    "spans.csv": "start_m,end_m,manager,ditch_depth,sod_quality\n"
    "0,50.5,Fryslân,1.25,gesloten\n60,90,Aa en Maas,0.5,open\n",
    "division.csv": "section_id,start_m,end_m\nvak één,0,40.5\nvak 2,40.5,100\n",
    "wide.csv": "LOCATIONID;X1;Y1;Z1;.....;Xn;Yn;Zn\n"
    + "".join(
        f"dwp {x};" + ";".join(f"{150000 + x};{430000 + y};{z + 0.25}" for y, z in ACROSS) + "\n"
        for x in (10.5, 20.5)
    ),
    "long.csv": "profile_id,X,Y,Z\n"
    + "".join(f"één,150070.5,{430000 + y},{z - 0.25}\n" for y, z in ACROSS),
    "dam.csv": "LOCATIONID;"
    + ";".join(f"{a}_{p}" for p in ("Kruin buitentalud", "Teen dijk binnenwaarts") for a in "XYZ")
    + "\ndwp 10.5;150010.5;430003;5.25;150010.5;429982;0.25"
    + "\ndwp 20.5;150020.5;430003;5.25;-1;-1;-1\n",
    "corrected_points.csv": "trajectory_id,cross_section_x,cross_section_y,kind,x,y\n"
    "43-1,150090.5,430000,inner_toe,150090.5,429980.5\n",
    "exits.csv": "x,y,polder_level\n150030.5,429970,-0.25\n150060,429965.5,-0.5\n",
    "ratios.csv": "cover_thickness,minimum_ratio\n0,60.5\n2.5,45\n",
    "stacks.csv": "liner_stack,name,kind,thickness,unit_weight,friction_angle,cohesion,"
    "interface_friction_angle,interface_adhesion\n"
    "ruw,klei,soil,1.0,18,30,2,30,1\nruw,folie,seal,0.002,,,,29,2\n",
    "P1.prfl": PRFL_4,
    "hydra/L1/ffq.txt": HFREQ,
    "hydra/L1/hfreq.txt": HFREQ,
    "hydra/DESIGNTABLE_L2.txt": DESIGN + "  4.0   0.31671E-04  31574.    4.0000\n",
    "hydra/locations.csv": "location_id,x,y\nL1,150000,430080.5\nL2,150100,430080.5\n",
}
SETTINGS = """
[[attributes]]
path = "spans.csv"
[[attributes]]
path = "areas.geojson"
reach = 50.5
columns = { polder_level = "WINTERPEIL" }
[[points]]
path = "dam.csv"
[sections]
path = "division.csv"
[piping]
simple_test = "ratios.csv"
exit_points = "exits.csv"
[grass]
profiles = "*.prfl"
crest_curves = "hydra"
[flow_slide]
cpts = ["cpt.gef"]
[liner]
stacks = "stacks.csv"
[defaults] # voor één traject
ditch_depth = 0.5
low_water_level = -0.5
influence_zone_width = 15
artificial_foreland = false
prfl = "P1"
ffq = "L1"
liner_stack = "ruw"
liner_side = "outer"
"""


def whole_project(folder):
    """`project.toml` takes soil and loads from tables, `other.toml` from the programs' files."""
    line = Line((LINE[0] + [(0, 0), (100, 0)],))
    mechanisms = ["stph", "gekb", "vlzv", "liner"]
    path = make_project(folder, line=line, cell=2.0, mechanisms=mechanisms)
    for name, text in TEXTS.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    area = shapely.box(149_900, 429_800, 150_200, 430_000)
    write_features(folder / "areas.geojson", [(area, {"WINTERPEIL": -0.5})])
    write_cpt(folder / "cpt.gef", (150_050, 430_030), -1, 5)
    database(folder).rename(folder / "a.soil")
    surveys = '["wide.csv", "terrain_*.tif"]\nbathymetry = "long.csv"'
    text = path.read_text().replace('["terrain_*.tif"]', surveys) + SETTINGS
    path.write_text(text, encoding="utf-8")
    tables = text[text.index("segments =") : text.index("[loads]")]
    other = text.replace(tables, 'database = "a.soil"\n').replace("loads.csv", "hydra")
    path.with_stem("other").write_text(other, encoding="utf-8")
    return path


def separated(text):
    head, data = text.split("#EOH=\n")
    rows = "".join(";".join(row.split()) + ";!\r\n" for row in data.splitlines())
    return head + "#COLUMNSEPARATOR= ;\n#RECORDSEPARATOR= !\n#EOH=\n" + rows


def outline(*loops):
    def curves(loop):
        return "".join(
            f"<GeometryCurve><HeadPoint><X>{a[0]}</X><Z>{a[1]}</Z></HeadPoint>"
            f"<EndPoint><X>{b[0]}</X><Z>{b[1]}</Z></EndPoint></GeometryCurve>"
            for i in range(len(loop))
            for a, b in [(loop[i - 1], loop[i])[:: 1 if i % 2 else -1]]
        )

    holes = "".join(f"<GeometryLoop>{curves(loop)}</GeometryLoop>" for loop in loops[1:])
    return (
        f'<GeometrySurface xmlns="urn:x"><OuterLoop><CurveList>{curves(loops[0])}</CurveList>'
        f"</OuterLoop><InnerLoops>{holes}</InnerLoops></GeometrySurface>"
    ).encode()


def database(folder, *changes):
    """Invented: piping has a 1D profile, stability a 2D one with a sand lens in the clay."""
    lens = [(40, 0), (60, 0), (60, 1), (40, 1)]
    names = "IsAquifer PermeabKxStochast RatioCuPcStochast POPStochast UsePop ShearStrengthModel"
    content = {
        "Mechanism(ME_ID, ME_Name)": [(1, "Stability"), (4, "Piping")],
        "Segment(SE_ID, SE_Name, ME_ID, SSM_ID)": [(1, "p", 4, 1), (2, "s", 1, 2)],
        "SegmentPoints(SEGP_ID, SE_ID, Xworld, Yworld)": [
            (i, s, *LINE[i].tolist()) for s in (1, 2) for i in (0, 1)
        ],
        "StochasticSoilProfile(SSM_ID, Probability, SP1D_ID, SP2D_ID)": [
            (1, 1.0, 1, None),
            (2, 1.0, None, 1),
        ],
        "SoilProfile1D(SP1D_ID, SP1D_Name, BottomLevel)": [(1, "one", -20.0)],
        "SoilLayer1D(SL1D_ID, SP1D_ID, MA_ID, TopLevel, LayerNumber)": [
            (2, 1, 2, 0.0, 1),
            (1, 1, 1, 3.0, 0),
        ],
        "SoilProfile2D(SP2D_ID, SP2D_Name)": [(1, "two")],
        "SoilLayer2D(SL2D_ID, SP2D_ID, MA_ID, GeometrySurface)": [
            (1, 1, 1, outline([(0, -2), (100, -4), (100, 3), (0, 3)], lens)),
            (2, 1, 2, outline(lens)),
            (3, 1, 2, outline([(0, -2), (100, -4), (100, -20), (0, -20)])),
        ],
        "MechanismPointLocation(SP2D_ID, ME_ID, X)": [(1, 1, 50.0)],
        "Materials(MA_ID, MA_Name)": [(1, "A"), (2, "B"), (3, "Dike clay")],
        "ParameterNames(PN_ID, PN_Name)": list(enumerate(names.split(), 11)),
        "LayerParameterValues(SL1D_ID, SL2D_ID, PN_ID, PV_Value)": [
            (1, None, 11, 0.0),
            (2, None, 11, 1.0),
            (None, 1, 11, 0.0),
            (None, 2, 11, 0.0),
            (None, 3, 11, 1.0),
        ],
        "ParameterValues(MA_ID, PN_ID, PV_Value)": [(1, 15, 0.0), (1, 16, 9.0)],
        "Stochast(MA_ID, PN_ID, ST_Dist_Type, ST_Mean, ST_Deviation, ST_Variation, ST_Shift)": [
            (2, 12, 3, 2e-4, 1e-4, 0.5, 0.0),
            (1, 13, 3, 0.3, 0.03, 0.1, 0.0),
            (1, 14, 3, 20.0, 5.0, 0.25, 0.0),
            (3, 14, 3, 30.0, 0.0, 0.0, 0.0),
        ],
    }
    path = folder / "invented #1.soil"
    with contextlib.closing(sqlite3.connect(path)) as connection, connection:
        connection.execute("PRAGMA synchronous = OFF")
        for table, rows in content.items():
            connection.execute(f"CREATE TABLE {table}")
            marks = ", ".join("?" * len(rows[0]))
            connection.executemany(f"INSERT INTO {table} VALUES ({marks})", rows)
        for change in changes:
            connection.execute(change)
    return path


def stix_documents(folder):
    """The wet slope of Fredlund and Krahn (1977), whose circle has a factor of 1.834."""
    soil = m.Soil("$clay$", 18.85, 18.85, cohesion=28.73, friction_angle=20, dilatancy_angle=20)
    x, z = [0, 0, 18.288, 42.672, 54.864, 54.864], [0, 18.288, 18.288, 6.096, 6.096, 0]
    layer = m.Layer(np.array(x), np.array(z), soil, m.State("pop", 0))
    stage = m.Stage(
        (layer,), m.Line.through((0, 12.192), (42.672, 6.096)), loads=(m.Load(1, 2, 5),)
    )
    circle = m.Arcs.circle(36.576, 27.432, 24.384)
    write_stix(
        folder / "a.stix", Solved((stage,), m.BISHOP, 1, m.Limits((0, 30), (30, 54)), circle), "a"
    )
    with zipfile.ZipFile(folder / "a.stix") as file:
        return {name: json.loads(file.read(name)) for name in file.namelist()}


def saved_stix(folder, documents, encoding="utf-8", separator="/"):
    with zipfile.ZipFile(folder / "b.stix", "w") as file:
        for name, document in documents.items():
            file.writestr(name.replace("/", separator), json.dumps(document).encode(encoding))
    return folder / "b.stix"


def workbook(change=lambda xml: xml, sheets=(2.5,)):
    book, plain, changed = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    book.remove(book.active)
    for level in sheets:
        sheet = book.create_sheet()
        sheet.append(["manager", "water_level"])
        sheet.append(["Aa", level])
    book.save(plain)
    with zipfile.ZipFile(plain) as old, zipfile.ZipFile(changed, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == SHEET else old.read(name))
    return changed.getvalue()
