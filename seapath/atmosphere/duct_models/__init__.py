"""The register of models that turn weather at sea into an evaporation duct. The first is the default."""

from seapath.atmosphere.duct_models import coare, navslam, paulus_jeske
from seapath.atmosphere.duct_models.base import DuctModel

DUCT_MODELS: dict[str, DuctModel] = {
    "coare": DuctModel("COARE", coare.ducts),
    "paulus-jeske": DuctModel("Paulus–Jeske", paulus_jeske.ducts),
    "navslam": DuctModel("NAVSLaM", navslam.ducts),
}
