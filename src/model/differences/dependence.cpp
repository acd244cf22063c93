#include "model/differences/dependence.hpp"

#include <bit>
#include <numeric>

#include "model/differences/differences.hpp"

namespace keel {
namespace {

// An output may be set aside once it depends on more blocks than this.
constexpr Index kManyBlocks = 12;

constexpr Index kMostEntries = 100'000'000;

// Each half inherits the entries of its block, but for those of outputs that are `aside`.
Pattern halve(const Pattern& blocks, Index count, const std::vector<char>& aside) {
  Pattern halves;
  halves.rows = blocks.rows;
  halves.columns = count;
  for (Index half = 0; half < count; ++half) {
    for (Index p = blocks.starts[half / 2]; p < blocks.starts[half / 2 + 1]; ++p) {
      if (aside[blocks.indices[p]] == 0) halves.indices.push_back(blocks.indices[p]);
    }
    halves.starts.push_back(halves.nonzeros());
  }
  return halves;
}

void set_aside_wide_outputs(const Pattern& blocks, Index most, std::vector<char>& aside) {
  std::vector<Index> counts(blocks.rows);
  for (const Index i : blocks.indices) ++counts[i];
  const auto wide = [](Index count) { return count > kManyBlocks; };
  if (std::ranges::count_if(counts, wide) + std::ranges::count(aside, 1) > most) return;
  for (Index i = 0; i < blocks.rows; ++i)
    aside[i] = static_cast<char>(aside[i] != 0 || wide(counts[i]));
}

// One round, for blocks of `width` variables.
bool strike_out(const DependenceQuery& query, std::int64_t width, Pattern& blocks) {
  const std::vector<Index> colours = colour_columns(blocks);
  std::vector<Index> order(blocks.columns);
  std::iota(order.begin(), order.end(), 0);
  std::erase_if(order, [&](Index b) { return blocks.starts[b] == blocks.starts[b + 1]; });
  std::ranges::sort(order, {}, [&](Index b) { return colours[b]; });
  if (!order.empty() && colours[order.back()] >= query.most_colours) return false;

  Vector point(query.x.size());
  Vector value(blocks.rows);
  for (auto first = order.begin(); first != order.end();) {
    const auto last =
        std::find_if(first, order.end(), [&](Index b) { return colours[b] != colours[*first]; });
    copy(query.x, point);
    for (const Index b : std::span(first, last)) {
      for (std::int64_t j = b * width; j < std::min<std::int64_t>((b + 1) * width, length(point));
           ++j)
        point[j] += query.moves[j];
    }
    if (!query.function(point, value)) return false;
    for (const Index b : std::span(first, last)) {
      for (Index p = blocks.starts[b]; p < blocks.starts[b + 1]; ++p) {
        const Index i = blocks.indices[p];
        const double threshold = query.thresholds.empty() ? 0 : query.thresholds[i];
        if (std::abs(value[i] - query.value[i]) <= threshold) blocks.indices[p] = -1;
      }
    }
    first = last;
  }
  Index kept = 0;
  for (Index b = 0, p = 0; b < blocks.columns; ++b) {
    for (; p < blocks.starts[b + 1]; ++p) {
      if (blocks.indices[p] >= 0) blocks.indices[kept++] = blocks.indices[p];
    }
    blocks.starts[b + 1] = kept;
  }
  blocks.indices.resize(kept);
  return true;
}

}  // namespace

std::optional<FoundDependence> probe_dependence(const DependenceQuery& query) {
  const Index n = length(query.x);
  Pattern blocks = Pattern::dense(length(query.value), std::min(n, 1));
  std::vector<char> aside(blocks.rows);
  for (std::int64_t width = std::bit_ceil(query.x.size()); n > 0; width /= 2) {
    if (blocks.nonzeros() > kMostEntries || !strike_out(query, width, blocks)) return std::nullopt;
    if (width == 1) break;
    set_aside_wide_outputs(blocks, query.most_set_aside, aside);
    blocks = halve(blocks, static_cast<Index>((n - 1) / (width / 2) + 1), aside);
  }
  FoundDependence found;
  found.pattern = std::move(blocks);
  for (Index i = 0; i < length(aside); ++i) {
    if (aside[i] != 0) found.set_aside.push_back(i);
  }
  return found;
}

}  // namespace keel
