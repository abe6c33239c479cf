//! Combinational equivalence checking by logic relaxation, with a certificate.
