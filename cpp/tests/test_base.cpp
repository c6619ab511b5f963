#include <algorithm>
#include <atomic>
#include <random>
#include <stdexcept>
#include <thread>
#include <vector>

#include <doctest.h>

#include "base/parallel.hpp"
#include "base/range_coder.hpp"
#include "base/varint.hpp"

namespace pyfic {

TEST_CASE("the range coder returns what it was given, at any odds") {
  for (unsigned seed = 1; seed < 60; ++seed) {
    const auto code_all = [seed](auto& coder) {
      std::minstd_rand random(seed);
      BitModel model;
      int wrong = 0;
      for (unsigned symbol = 0; symbol < 10 * seed; ++symbol) {
        const bool bit = random() % seed == 0;
        const auto count = static_cast<int>(1 + (random() >> (seed % 31)));
        const auto value = static_cast<int>(random() % count);
        wrong += coder.code(model, bit) != bit ? 1 : 0;
        wrong += coder.code_uniform(count, value) != value ? 1 : 0;
      }
      return wrong;
    };
    RangeWriter writer;
    code_all(writer);
    const std::vector<std::uint8_t> bytes = std::move(writer).finish();
    RangeReader reader(bytes);
    CHECK(code_all(reader) == 0);
    CHECK_NOTHROW(reader.finish());
  }
}

TEST_CASE("a varint outside its interval, or cut short, is refused") {
  std::vector<std::uint8_t> bytes;
  write_varint(bytes, 300);
  const auto read = [&](std::size_t length, int most) {
    std::span<const std::uint8_t> rest(bytes.data(), length);
    return read_varint(rest, 1, most, "test");
  };
  CHECK(read(2, 300) == 300);
  CHECK_THROWS_AS(read(2, 299), DecodeError);
  CHECK_THROWS_AS(read(1, 300), DecodeError);
}

TEST_CASE("parallel_for runs each task once, and reports on the calling thread") {
  std::vector<int> runs(1000);
  const std::thread::id caller = std::this_thread::get_id();
  bool strayed = false;
  const auto progress = [&](double /*done*/) { strayed |= std::this_thread::get_id() != caller; };
  parallel_for(runs.size(), {4, progress}, [&](std::size_t index, Worker&) { ++runs[index]; });
  CHECK(std::ranges::count(runs, 1) == 1000);
  CHECK_FALSE(strayed);
}

TEST_CASE("cancelling reaches a long task after the calling thread has run out of its own") {
  std::atomic<bool> has_started = false;
  std::atomic<int> reports = 0;
  const auto cancel = [&](double /*done*/) {
    if (++reports > 3) throw std::domain_error("test");
  };
  const auto task = [&](std::size_t /*index*/, Worker& worker) {
    while (worker.index() == 0 && !has_started) std::this_thread::yield();
    while (worker.index() != 0) {
      has_started = true;
      worker.poll();
    }
  };
  CHECK_THROWS_AS(parallel_for(2, {2, cancel}, task), std::domain_error);
}

TEST_CASE("parallel_for rethrows what a task throws") {
  const auto task = [](std::size_t index, Worker&) {
    if (index % 100 == 99) throw std::domain_error("test");
  };
  CHECK_THROWS_AS(parallel_for(1000, {4}, task), std::domain_error);
}

}  // namespace pyfic
