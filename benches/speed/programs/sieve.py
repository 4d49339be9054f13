def sieve(last: int) -> int:
    struck = [False] * (last + 1)
    count = 0
    for i in range(2, last + 1):
        if not struck[i]:
            count += 1
            j = i + i
            while j <= last:
                struck[j] = True
                j += i
    return count


print(sieve(3_000_000))
