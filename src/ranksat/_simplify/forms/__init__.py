"""The other forms that a problem can take, at a price. The scheduler tries each in due time."""

from . import encoding, factoring, gauss, shown_gates, tallies, thorough, unhiding

# What a form gives is in turn offered the forms after it.
FORMS = (
    gauss.STATED,
    encoding.FORM,
    tallies.FORM,
    unhiding.FORM,
    shown_gates.FORM,
    gauss.FORM,
    factoring.FORM,
    thorough.FORM,
    thorough.DEFINABILITY,
    thorough.RESOLVING,
    thorough.DEFINABILITY_AGAIN,
)
