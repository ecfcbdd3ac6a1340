/*
 * All that decides whether an entry is valid lies in one hash, KEYS[1]: an `epoch`, a `clock`, the `server` that
 * it was written on, and for each tag the time of its last invalidation. If Redis evicts or loses the hash, the
 * epoch goes with it, and so does every entry.
 */

/** Past this many tags the hash starts over, which ends every entry. */
const MOST_TAGS = 500_000;

export const SCRIPTS = {
  /** ARGV: an epoch to use if there is none, the id of this run of Redis. Gives `epoch:clock`. */
  mark: `
    local state = redis.call('HMGET', KEYS[1], 'epoch', 'clock', 'server')
    if state[1] and state[3] == ARGV[2] then return state[1] .. ':' .. state[2] end
    redis.call('UNLINK', KEYS[1])
    redis.call('HSET', KEYS[1], 'epoch', ARGV[1], 'clock', 0, 'server', ARGV[2])
    return ARGV[1] .. ':0'`,

  /** ARGV: tags. */
  invalidate: `
    if redis.call('HEXISTS', KEYS[1], 'epoch') == 0 then return end
    local now = redis.call('HINCRBY', KEYS[1], 'clock', 1)
    for _, tag in ipairs(ARGV) do redis.call('HSET', KEYS[1], '#' .. tag, now) end
    if redis.call('HLEN', KEYS[1]) > ${MOST_TAGS} then redis.call('UNLINK', KEYS[1]) end`,

  /** KEYS[2]: the entry. ARGV: epoch, clock, tags as JSON, the entry as JSON, milliseconds to live. */
  store: `
    redis.call('HSET', KEYS[2], 'epoch', ARGV[1], 'clock', ARGV[2], 'tags', ARGV[3], 'data', ARGV[4])
    redis.call('PEXPIRE', KEYS[2], ARGV[5])`,

  /** KEYS[2]: the entry. Gives its JSON if it is valid. */
  fetch: `
    local entry = redis.call('HMGET', KEYS[2], 'epoch', 'clock', 'tags')
    local state = redis.call('HMGET', KEYS[1], 'epoch', 'clock')
    if not entry[1] or entry[1] ~= state[1] then return end
    if entry[2] ~= state[2] then
      for _, tag in ipairs(cjson.decode(entry[3])) do
        if tonumber(redis.call('HGET', KEYS[1], '#' .. tag) or 0) > tonumber(entry[2]) then return end
      end
    end
    return redis.call('HGET', KEYS[2], 'data')`,

  /** KEYS: documents by hash, hashes by age. ARGV: hash, document, time, how many to keep. */
  register: `
    redis.call('HSET', KEYS[1], ARGV[1], ARGV[2])
    redis.call('ZADD', KEYS[2], ARGV[3], ARGV[1])
    if redis.call('ZCARD', KEYS[2]) > tonumber(ARGV[4]) then
      redis.call('HDEL', KEYS[1], redis.call('ZPOPMIN', KEYS[2])[1])
    end`,
} as const;
