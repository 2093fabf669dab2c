"""Exact fields, in which equality is decided by arithmetic and not by simplifying formulas.

`Field.of(values)` builds a field that holds some SymPy expressions. Each module has one job:

variables   What the field's rational functions are functions of.
tower       The field as a tower of extensions, and the conversion of an expression to an element.
writing     The conversion back, from an element to a short expression.
signs       Certified enclosures of elements that depend on no parameter.
sizes       How large an element is, and the limits on that.
fields      The public class `Field`, which joins these.
"""

from revpca.exact.field.fields import Field, is_zero, sign_of
from revpca.exact.field.sizes import degree, size

__all__ = ["Field", "degree", "is_zero", "sign_of", "size"]
