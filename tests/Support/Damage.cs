using Moho.Numerics;

namespace Moho.Tests.Support;

/// <summary>Seeded damage to valid files, for the property that a reader either succeeds or explains.</summary>
internal static class Damage
{
    public static void NeverCrashes(byte[] valid, Action<byte[]> read, int trials = 200)
    {
        read(valid);
        for (var seed = 0; seed < trials; seed++)
        {
            var error = Record.Exception(() => read(Apply(valid, new(seed))));
            Assert.True(error is null or InputException or UndeterminedException, $"Seed {seed}: {error}");
        }
    }

    private static byte[] Apply(byte[] valid, SeededRandom random)
    {
        var bytes = valid.ToList();
        var likely = "0123456789.,;-\"\n\t e"u8.ToArray();
        for (var edits = 1 + random.Index(4); edits > 0 && bytes.Count > 0; edits--)
        {
            // Headers matter most, so damage leans towards the start.
            var at = (int)(Math.Pow(random.Uniform(), 2) * bytes.Count);
            switch (random.Index(6))
            {
                case 0: bytes.RemoveRange(at, bytes.Count - at); break;
                case 1: bytes.RemoveRange(at, Math.Min(1 + random.Index(20), bytes.Count - at)); break;
                case 2: bytes.Insert(at, likely[random.Index(likely.Length)]); break;
                case 3: bytes[at] = (byte)random.Index(256); break;
                default: bytes[at] = likely[random.Index(likely.Length)]; break;
            }
        }

        return [.. bytes];
    }
}
