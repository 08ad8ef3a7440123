"""Runs a command in a pseudo-terminal of 80 by 24. Each pair in the JSON argument is text to wait for and keys to type."""
import fcntl, json, os, pty, select, struct, sys, termios, time

steps = json.loads(sys.argv[1])
pid, terminal = pty.fork()
if pid == 0:
    fcntl.ioctl(0, termios.TIOCSWINSZ, struct.pack("HHHH", 24, 80, 0, 0))
    os.execv(sys.argv[2], sys.argv[2:])

unread = b""
while select.select([terminal], [], [], 30)[0]:
    try:
        chunk = os.read(terminal, 4096)
    except OSError:
        break
    if not chunk:
        break
    sys.stdout.buffer.write(chunk)
    unread += chunk
    if steps and steps[0][0].encode() in unread:
        unread = b""
        for key in steps.pop(0)[1:]:
            time.sleep(0.05)
            os.write(terminal, key.encode())
else:
    os.kill(pid, 9)
sys.exit(os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1]))
