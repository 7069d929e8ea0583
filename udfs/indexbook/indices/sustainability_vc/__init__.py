"""Global Sustainability Signatories Index 7.5% VC ER."""
