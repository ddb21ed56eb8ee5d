\ A lock that an ended task holds throws, where it would hang. qemu-user lacks the robust futexes that tell of it.
task first  semaphore guard
: careless guard lock ;
t{ ' careless first initiate first join  throws` guard lock` --> -2 }t
