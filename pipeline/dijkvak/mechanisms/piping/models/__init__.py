"""The calculator models of piping."""

from dijkvak.mechanisms.piping.models.deterministic import PIPING
from dijkvak.mechanisms.piping.models.groundwater import PIEZOMETER, SEEPAGE
from dijkvak.mechanisms.piping.models.probabilistic import FORM, SEMIPROB
from dijkvak.mechanisms.piping.models.subsoil import COLUMN, COVER

MODELS = (PIPING, COVER, SEMIPROB, FORM, SEEPAGE, COLUMN, PIEZOMETER)
