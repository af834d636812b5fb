"""A whole lot of coupons in one go, as a thin layer on the pipeline.

folders, zips, uploads
  │  files              which files hold S-parameters
  │  assembly           which form a coupon: by their names (marks, pairing) or by a table (sheet, stated)
Lot
  │  workers, finding   each coupon through the pipeline, as a Recipe says, in processes side by side
LotResults
  │  quantities         the mean, the spread and the odd ones
the table · figure · report

Other packages use only the names in `__init__.pyi`, each of which loads on first use.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
