"""What a user takes away from a result.

    of_result      the table, and each model as the text of its file
    verdict        pass or fail
    what_if        the result that other lengths would give
    material       Dk and Df
    line_file, spice, w_element      the line as Touchstone, as a subcircuit and as a W-element
    deembedding    the launch, and a device without it
    report         all of it as one page, from the parts in `document`

Other packages use only the names in `__init__.pyi`, each of which loads on first use.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
