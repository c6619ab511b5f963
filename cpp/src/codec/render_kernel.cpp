namespace pyfic::PYFIC_ISA {}  // namespace pyfic::PYFIC_ISA
