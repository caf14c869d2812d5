using System.Runtime.CompilerServices;

namespace Moho.SurfaceWaves.Modes;

/// <summary>
/// The surface stress left by the motion that decays with depth, at one frequency and phase velocity. It is zero on a mode.
/// Its true size is Stress × 2^Exponent × e^Growth.
/// </summary>
/// <param name="Count">The number of modes that have a lower frequency at this wavenumber.</param>
internal readonly record struct Secular<T>(T Stress, int Count, int Exponent, double Growth)
    where T : struct, IScalar<T>;

/// <summary>Love waves, and what they share with Rayleigh waves. Depth is in units of 1/k and stress in units of kc².</summary>
internal static class Secular
{
    /// <summary>By Sturm's theorem the count is the number of nodes, and one more if the surface's stiffness is negative.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Secular<T> Love<T>(ReadOnlySpan<GuideLayer<T>> slabs, T omega, T velocity)
        where T : struct, IScalar<T>
    {
        T squared = velocity * velocity, wavenumber = omega * velocity.Inverse();
        T motion = 1, stress = -1 * slabs[^1].Rigidity * (1 - squared * slabs[^1].SSlownessSquared).Sqrt();
        int count = 0, exponent = 0;
        for (var i = slabs.Length - 2; i >= 0; i--)
        {
            ref readonly var slab = ref slabs[i];
            var q = 1 - squared * slab.SSlownessSquared;
            var across = new Crossing<T>(q, wavenumber * slab.ThicknessKm);
            var above = across.Cosh * motion - across.SinhOverRoot * slab.SSlownessSquared * slab.InverseDensity * stress;
            stress = across.Cosh * stress - q * across.SinhOverRoot * slab.Rigidity * motion;
            count += across.Zeros(motion.Value, above.Value);
            var factor = Rescaling(Math.Abs(above.Value) + Math.Abs(stress.Value), ref exponent);
            (motion, stress) = (factor * above, factor * stress);
        }

        return new(stress, count + (motion.Value < 0 == stress.Value < 0 ? 1 : 0), exponent, 0);
    }

    /// <summary>A power of two, nearly always 1, that keeps numbers of this size in range.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Rescaling(double size, ref int exponent)
    {
        if (size is (> 1e-60 and < 1e60) or 0)
        {
            return 1;
        }

        var power = Math.ILogB(size);
        exponent += power;
        return Math.ScaleB(1, -power);
    }
}
