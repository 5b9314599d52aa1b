"""The usual names of columns."""

from pipebed.readers.headings import Wanted


def levels_of(*things: str) -> str:
    words = ("", "level", "elevation", "elev", "el", "z", "height", "rl")
    return ",".join(f"{thing} {word}" for thing in things for word in words)


def _spellings_of_degrees(names: str) -> str:
    words = ("", "dd", "dms", "decimal", "wgs84", "etrs89", "nad83", "gps", "gnss", *"ewnsxy")
    return ",".join(f"{name} {word}" for name in names.split(",") for word in words)


ALONG = "chainage,ch,chain,chge,kp,pk,station,sta,stn,stationing,kilometre point,kilometer point,metrering"
LEVEL = "level,elevation,elev,el,height,rl,reduced level,altitude,alt,h,hoogte,höhe,niveau,cote,cota"
CHAINAGE = Wanted("chainage", "length", ALONG, "at,km,distance,dist,s,position,measure,afstand")
X = Wanted("x", "length", "easting,eastings,east,x coordinate,x coord,point x,rechtswert,ost", "e")
Y = Wanted("y", "length", "northing,northings,north,y coordinate,y coord,point y,hochwert,nord", "n")
PIPE_LEVELS = ("z", "axis", "crown", "invert")
ROUTE = (
    X,
    Y,
    Wanted("z", "length", f"{LEVEL},z coordinate,z coord,point z,pipe level,pipe elevation,pipe z"),
    Wanted(
        "axis", "length", levels_of("axis", "pipe axis", "centreline", "centerline", "centre", "center", "cl")
    ),
    Wanted("crown", "length", levels_of("crown", "pipe crown", "top of pipe", "top", "pipe top")),
    Wanted("invert", "length", levels_of("invert", "pipe invert", "inv", "il", "bob")),
    Wanted("radius", "length", "bend radius", "r"),
    Wanted("bend", None, "bend type"),
    Wanted("pitch", "angle", "pitch angle,pitch percent"),
    Wanted("azimuth", "angle", "azimuth angle,azi,az,azm,azim,azimut,heading,yaw,bearing", "direction"),
    Wanted("inclination", "angle", "inc,incl,inclination angle,inclinatie,inklination"),
    Wanted(
        "length",
        "length",
        "md,measured depth,measured length,measured distance,drilled length,distance drilled,bore length,"
        "total length,cumulative length,along hole,along hole depth,boorlengte,bohrlänge",
        "lengte,länge",
    ),
    Wanted("joint_length", "length", "rod length,course length"),
    CHAINAGE,
    Wanted(
        "longitude", "angle", _spellings_of_degrees("longitude,lon,long,lng,lengtegraad,längengrad,longitud")
    ),
    Wanted("latitude", "angle", _spellings_of_degrees("latitude,lat,breedtegraad,breitengrad,latitud")),
)
PROFILES = {
    "ground_level": levels_of("ground", "surface", "terrain", "ground surface", "grade", "existing ground")
    + ",gl,ngl,egl,ogl,maaiveld,mv,gok",
    "cover": "depth of cover,cover depth,soil cover,doc,burial depth,dekking",
    "water_level": levels_of("water", "water table", "groundwater", "phreatic") + ",gwl,wl",
    "water_depth": "depth to water,water table depth,groundwater depth",
}
LOADS = {
    "pressure": "internal pressure,gauge pressure,operating pressure,design pressure",
    "temperature_change": "delta t,dt,temperature rise,temperature difference",
    "surcharge": "surcharge pressure,surface load,pressure,load",
}
# In a table of zones without a floor, such a heading means something else.
FLOOR_KEYS = ("friction", "stiffness", "slip")
SURVEY = (
    Wanted("chainage", "length", ALONG, f"{CHAINAGE.vague},x"),
    Wanted(
        "settlement",
        "small_length",
        "settlements,subsidence,total settlement,ground settlement,vertical settlement,"
        "zetting,zakking,setzung",
    ),
    Wanted("dz", "small_length", "uz,heave,uplift,vertical,vertical displacement,vertical movement,delta z"),
    Wanted("dx", "small_length", "ux,delta x,de,d east,east displacement,x displacement"),
    Wanted("dy", "small_length", "uy,delta y,dn,d north,north displacement,y displacement"),
)
ZONE_NAMES = {
    "from": ",".join(
        f"{end} {word}" for end in ("from", "start", "begin") for word in ("", *ALONG.split(","))
    ),
    "to": ",".join(f"{end} {word}" for end in ("to", "end") for word in ("", *ALONG.split(","))),
    "name": "zone,zone name,soil name,layer,layer name",
    "type": "soil type",
    "model": "soil model",
    "unit_weight": "gamma,bulk unit weight,total unit weight",
    "saturated_unit_weight": "gamma sat,sat unit weight",
    "friction_angle": "phi,angle of friction,internal friction angle,angle of internal friction",
    "cohesion": "c,effective cohesion",
    "undrained_strength": "cu,su,undrained shear strength",
    "young_modulus": "e,youngs modulus,young's modulus,elastic modulus,e modulus",
    "poisson_ratio": "nu,poisson's ratio,poissons ratio",
}
