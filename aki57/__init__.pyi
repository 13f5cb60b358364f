from apparatus import *
from experiments import *
from signals import *

__version__: str
