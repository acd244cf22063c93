#include "model/derivative_probe.hpp"

#include "model/differences/noise_gauge.hpp"

namespace keel {
namespace {

constexpr Index kMostBlocks = 64;
constexpr std::size_t kMostMismatches = 5;

// Steps along the direction, from 1e-4 to 1e-16 for variables of size 1e-12. The ratio is no
// simple fraction, or rounded differences would agree by accident.
constexpr double kFirstStep = 1e-4;
constexpr double kShortening = 7.3;
constexpr int kSteps = 15;
constexpr int kLongerSteps = 2;  // these come first for a noisy function

constexpr double kTolerance = 1e-4;   // the relative error that makes an entry wrong
constexpr double kResolution = 1e-3;  // two differences this close, relatively, are evidence
constexpr double kSafety = 10;        // on estimates of the differences' own error

// Values this small have lost digits to underflow.
constexpr double kUnderflow = 1e-290;

// What the differences along one direction say about one row. A claim is cleared by agreeing at
// any step, and is wrong only if two successive steps agree with each other instead. Rounding may
// excuse a claim, but not overturn that verdict.
struct Evidence {
  bool cleared = false;
  bool contradicted = false;
  double previous = kNaN;
  double measured = 0;

  void add(double claimed, double difference, double noise) {
    const double error = std::abs(difference - claimed);
    const double spread = std::abs(difference - previous);
    const bool resolved = spread <= kResolution * std::abs(difference) + noise;
    previous = difference;
    const double allowed = kTolerance * std::abs(claimed);
    if (contradicted ? std::max(error, noise) < allowed : error <= allowed + noise) {
      cleared = true;
    } else if (resolved && !contradicted) {
      contradicted = true;
      cleared = cleared || error <= kSafety * spread;
      measured = difference;
    }
  }
};

struct Block {
  Index begin = 0;
  Index end = 0;
  Mismatch worst;
};

class Probe {
 public:
  Probe(const Claim& claim, View x, View direction)
      : claim_(claim),
        x_(x),
        direction_(direction),
        v_(direction.begin(), direction.end()),
        point_(x.size()),
        claimed_(claim.rows),
        ahead_(claim.rows),
        behind_(claim.rows),
        magnitudes_(claim.rows, 0),
        gauge_(length(x), claim.rows) {}

  ProbeFindings run() {
    measure_rows();
    measure_noise();
    const Index n = length(x_);
    const Index width = (n + kMostBlocks - 1) / kMostBlocks;
    std::vector<Block> suspects;
    for (Index j = 0; j < n; j += width) examine(j, std::min(n, j + width), suspects);

    // Halving the worst few blocks until each is one column.
    for (bool narrowing = true; narrowing;) {
      std::ranges::sort(suspects, {}, [](const Block& b) { return -b.worst.error; });
      suspects.resize(std::min(suspects.size(), kMostMismatches));
      narrowing = halve(suspects);
    }
    for (const Block& block : suspects) findings_.mismatches.push_back(block.worst);
    return findings_;
  }

 private:
  // A value near zero is a sum of terms that cancel. Moving every variable shows their size.
  void measure_rows() {
    if (!straddle(kFirstStep)) return;
    for (Index i = 0; i < claim_.rows; ++i) {
      magnitudes_[i] = std::abs(ahead_[i] - behind_[i]) / kFirstStep;
    }
  }

  void measure_noise() {
    Bounds box;
    box.lower.resize(x_.size());
    box.upper.resize(x_.size());
    for (Index j = 0; j < length(x_); ++j) {
      box.lower[j] = x_[j] - kProbeReach * std::abs(direction_[j]);
      box.upper[j] = x_[j] + kProbeReach * std::abs(direction_[j]);
    }
    gauge_.reset(claim_.precision);
    gauge_.measure(claim_.function, x_, ahead_, box, false);
  }

  bool straddle(double step) {
    combine(x_, step, v_, point_);
    if (!claim_.function(point_, ahead_)) return false;
    combine(x_, -step, v_, point_);
    return claim_.function(point_, behind_);
  }

  bool halve(std::vector<Block>& blocks) {
    std::vector<Block> halves;
    bool narrowed = false;
    for (const Block& block : blocks) {
      const Index middle = block.begin + (block.end - block.begin) / 2;
      if (middle == block.begin) {
        halves.push_back(block);
        continue;
      }
      examine(block.begin, middle, halves);
      examine(middle, block.end, halves);
      narrowed = true;
    }
    blocks = std::move(halves);
    return narrowed;
  }

  // Adds the block to `suspects` if the claim is wrong there.
  void examine(Index begin, Index end, std::vector<Block>& suspects) {
    fill(v_, 0);
    for (Index j = begin; j < end; ++j) v_[j] = direction_[j];
    const double size = norm_inf(v_);
    if (size == 0) return;
    gather_evidence();

    // For one column, dividing by its move turns the products into entries.
    const double unit = end - begin == 1 ? v_[begin] : size;
    Mismatch worst;
    for (Index i = 0; i < claim_.rows; ++i) {
      if (evidence_[i].cleared || !evidence_[i].contradicted) continue;
      const double claimed = claimed_[i] / unit;
      const double measured = evidence_[i].measured / unit;
      const double error = std::abs(claimed - measured) / std::max(1.0, std::abs(measured));
      if (error > worst.error) worst = {i, begin, claimed + 0.0, measured + 0.0, error};
    }
    if (worst.error > 0) suspects.push_back({begin, end, worst});
  }

  void gather_evidence() {
    claim_.product(v_, claimed_);
    evidence_.assign(claim_.rows, {});
    bool defined = false;
    for (int level = gauge_.noisy() ? -kLongerSteps : 0; level < kSteps; ++level) {
      const double step = kFirstStep / std::pow(kShortening, level);
      if (!straddle(step)) continue;
      defined = true;
      bool open = false;
      for (Index i = 0; i < claim_.rows; ++i) {
        const double size = magnitudes_[i] + std::abs(ahead_[i]) + std::abs(behind_[i]);
        const double noise = gauge_.noisy() ? gauge_.levels()[i] : 0;
        evidence_[i].add(claimed_[i], (ahead_[i] - behind_[i]) / (2 * step),
                         kSafety * (claim_.accuracy * size + noise + kUnderflow) / step);
        open = open || !evidence_[i].cleared;
      }
      if (!open) return;
    }
    findings_.complete = findings_.complete && defined;
  }

  const Claim& claim_;
  View x_;
  View direction_;
  Vector v_;
  Vector point_;
  Vector claimed_;
  Vector ahead_;
  Vector behind_;
  Vector magnitudes_;
  NoiseGauge gauge_;
  std::vector<Evidence> evidence_;
  ProbeFindings findings_;
};

}  // namespace

ProbeFindings probe_derivative(const Claim& claim, View x, View direction) {
  return Probe(claim, x, direction).run();
}

}  // namespace keel
