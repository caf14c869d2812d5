using Moho.Surveys;

namespace Moho.Tests.Refraction;

/// <summary>Closed-form head-wave times for 4 km/s over 6 km/s, with the plane 1 km from the surface at x = 0.</summary>
internal static class PlaneRefractor
{
    public static double PerpendicularKm(double dipDeg, double xKm) => 1 + xKm * Math.Sin(double.DegreesToRadians(dipDeg));

    public static Survey Survey(double dipDeg, double[] shotsKm, double[] stationsKm, Func<double>? noiseS = null) => new(
        [.. shotsKm.Select(x => new Site($"S{x}", SiteKind.Shot) { XKm = x }), .. stationsKm.Select(x => new Site($"R{x}", SiteKind.Station) { XKm = x })],
        from shot in shotsKm
        from station in stationsKm
        where shot != station
        let range = Math.Abs(station - shot)
        let delays = (PerpendicularKm(dipDeg, shot) + PerpendicularKm(dipDeg, station)) * Math.Sqrt(1 / 16.0 - 1 / 36.0)
        select new Pick($"S{shot}", $"R{station}", range * Math.Cos(double.DegreesToRadians(dipDeg)) / 6 + delays + (noiseS?.Invoke() ?? 0), range)
        {
            Phase = "Pg",
            AzimuthDeg = station > shot ? 90 : 270,
        });
}
