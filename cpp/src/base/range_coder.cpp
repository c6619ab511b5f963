#include "base/range_coder.hpp"

namespace pyfic {

void RangeReader::fail_short() { throw DecodeError("damaged: data ends early"); }

}  // namespace pyfic
