// A shared pointer that keeps its count in the object, so a raw pointer converts to it at any time.
#ifndef KEEL_IP_SMART_PTR_HPP
#define KEEL_IP_SMART_PTR_HPP

#include <cstddef>
#include <functional>
#include <type_traits>
#include <utility>

#include "IpReferenced.hpp"

namespace Ipopt {

template <class T>
class SmartPtr : public Referencer {
 public:
  SmartPtr() = default;
  SmartPtr(T* object) : object_(object) {
    if (object_ != nullptr) object_->AddRef(this);
  }
  SmartPtr(const SmartPtr& other) : SmartPtr(other.object_) {}
  template <class U, class = typename std::enable_if<std::is_convertible<U*, T*>::value>::type>
  SmartPtr(const SmartPtr<U>& other) : SmartPtr(other.operator->()) {}
  ~SmartPtr() {
    if (object_ != nullptr && object_->ReleaseRef(this) == 0) destroy(object_);
  }

  SmartPtr& operator=(SmartPtr other) {
    std::swap(object_, other.object_);
    return *this;
  }

  T* operator->() const { return object_; }
  T& operator*() const { return *object_; }

 private:
  // If inlined, GCC cannot tell that only the last owner gets here, and warns of use after free.
  __attribute__((noinline)) static void destroy(T* object) { delete object; }

  T* object_ = nullptr;
};

template <class T>
T* GetRawPtr(const SmartPtr<T>& pointer) {
  return pointer.operator->();
}

template <class T>
SmartPtr<const T> ConstPtr(const SmartPtr<T>& pointer) {
  return GetRawPtr(pointer);
}

template <class T>
bool IsNull(const SmartPtr<T>& pointer) {
  return GetRawPtr(pointer) == nullptr;
}

template <class T>
bool IsValid(const SmartPtr<T>& pointer) {
  return !IsNull(pointer);
}

// Pointers are equal when they lead to the same object, through whichever base class.
template <class T, class U>
bool operator==(const SmartPtr<T>& a, U* b) {
  return static_cast<const ReferencedObject*>(GetRawPtr(a)) == b;
}
template <class T, class U>
bool operator==(T* a, const SmartPtr<U>& b) {
  return a == static_cast<const ReferencedObject*>(GetRawPtr(b));
}
template <class T, class U>
bool operator==(const SmartPtr<T>& a, const SmartPtr<U>& b) {
  return a == GetRawPtr(b);
}

template <class T, class U>
bool operator!=(const SmartPtr<T>& a, U* b) {
  return !(a == b);
}
template <class T, class U>
bool operator!=(T* a, const SmartPtr<U>& b) {
  return !(a == b);
}
template <class T, class U>
bool operator!=(const SmartPtr<T>& a, const SmartPtr<U>& b) {
  return !(a == b);
}

template <class T>
bool operator<(const SmartPtr<T>& a, const SmartPtr<T>& b) {
  return std::less<T*>()(GetRawPtr(a), GetRawPtr(b));
}

}  // namespace Ipopt

#endif  // KEEL_IP_SMART_PTR_HPP
