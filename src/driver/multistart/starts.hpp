// The random starts of a search. Each is a function of its number and the seed alone.
#pragma once

#include "model/result.hpp"

namespace keel {

class Starts {
 public:
  // `first` is the result from the user's `start`, which tells how far the variables move.
  // Collective.
  Starts(const Problem& problem, const Context& context, View start, const Result& first);

  // Writes the start with this number, counted from 1, in the user's units.
  void draw(int number, Span x) const;

  // How far each variable typically moves.
  View sizes() const { return sizes_; }

 private:
  const Bounds& bounds_;
  std::uint64_t first_index_;  // of this rank's random numbers
  Vector centre_;
  Vector sizes_;
};

}  // namespace keel
