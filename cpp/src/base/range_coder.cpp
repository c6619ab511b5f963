#include "base/range_coder.hpp"

namespace pyfic {

PYFIC_NOINLINE void RangeReader::fail_short() { throw DecodeError("damaged: data ends early"); }

}  // namespace pyfic
