// The base class of objects that a SmartPtr owns.
#ifndef KEEL_IP_REFERENCED_HPP
#define KEEL_IP_REFERENCED_HPP

#include <atomic>
#include <list>

#include "IpDebug.hpp"

namespace Ipopt {

class Referencer {};

class ReferencedObject {
 public:
  ReferencedObject() = default;
  virtual ~ReferencedObject() = default;

  // The count belongs to the object, not to its value.
  ReferencedObject(const ReferencedObject& /*other*/) {}
  ReferencedObject& operator=(const ReferencedObject& /*other*/) {  // NOLINT(*-self-assignment)
    return *this;
  }

  Index ReferenceCount() const { return count_; }
  void AddRef(const Referencer* /*owner*/) const { ++count_; }

  // Returns the number of references left. It never deletes the object.
  Index ReleaseRef(const Referencer* /*owner*/) const { return --count_; }

 private:
  mutable std::atomic<Index> count_{0};
};

}  // namespace Ipopt

#endif  // KEEL_IP_REFERENCED_HPP
