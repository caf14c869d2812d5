using Moho.Geodesy;
using Moho.Surveys;
using Moho.Waveforms;

namespace Moho.Formats.Waveforms;

/// <summary>Reads the 240-byte trace header of SEG-Y and SU. Byte numbers are those of the standard.</summary>
internal static class TraceHeader
{
    /// <summary>
    /// In the device identifier (213), this says that the unassigned bytes hold what the standard fields round away: the delay in
    /// ns (233), the offset in 0.1 mm (237) and the shot time in 0.1 ms (239). In SU, 217 and 225 hold names. It is "M1": layout 1.
    /// </summary>
    public const short Signature = 0x4D31;

    public static Trace Read(ReadOnlySpan<byte> bytes, SegyLayout layout, SegyNames names, float[] samples)
    {
        var header = new Fields(bytes, layout.Coding.IsBigEndian, 1);
        var isOurs = layout.Variant != SegyVariant.Passcal && header.Int16(213) == Signature;
        var isPasscal = layout.Variant == SegyVariant.Passcal;
        var hasTextNames = isOurs && layout.Variant == SegyVariant.SeismicUnix;
        var shotName = (hasTextNames ? header.Text(217, 8) : null) ?? names.NameOf(header.Int32(9) != 0 ? header.Int32(9) : header.Int32(17));
        var stationName = (hasTextNames ? header.Text(225, 8) : isPasscal ? header.Text(181, 6) : null) ?? names.NameOf(header.Int32(13));
        var unitKm = layout.IsInFeet ? 0.0003048 : 0.001;
        var (shot, station) = Sites(header, new(shotName ?? "", SiteKind.Shot), new(stationName ?? "", SiteKind.Station), unitKm, isOurs);
        var delayS = Delay(header, layout, isOurs);
        var second = header.Int16(165) + (isOurs ? header.Int16(239) / 1e4 : isPasscal ? header.Int16(207) / 1e3 : 0);
        var clock = Clock.FromDayOfYear(header.Int16(157), header.Int16(159), header.Int16(161), header.Int16(163), second);
        return new(samples, Interval(header, layout))
        {
            FirstSampleS = delayS,
            StartTime = isPasscal ? clock : Clock.Add(clock, delayS),
            ShotSite = shot,
            StationSite = station,
            OffsetKm = Offset(header, shot, station, unitKm, isOurs),
            Channel = isPasscal ? header.Text(195, 4) : header.Int16(29) switch { 11 => "P", 12 or 15 => "Z", 13 or 16 => "T", 14 or 17 => "R", _ => null },
            Scale = isOurs && !hasTextNames && header.Int32(205) != 0 && Math.Abs((int)header.Int16(209)) < 99 ? header.Int32(205) * Math.Pow(10, header.Int16(209)) : Scale(header, isPasscal),
        };
    }

    private static double Interval(Fields header, SegyLayout layout)
    {
        var micros = header.UInt16(117);
        if (micros == 1 && header.Int32(201) > 1)
        {
            return header.Int32(201) / 1e6;
        }

        // A finer figure, SU's d1 or revision 2's, wins where the 16-bit field is empty or is its rounding.
        var fine = layout.Variant == SegyVariant.SeismicUnix ? SuFloat(header.Single(181)) : layout.FileIntervalS;
        return fine > 0 && (micros == 0 || Math.Abs(fine * 1e6 - micros) < 1) ? fine : micros / 1e6;
    }

    private static double SuFloat(float value) => value is > 1e-9f and < 1e5f ? (double)(decimal)value : 0;

    private static double Delay(Fields header, SegyLayout layout, bool isOurs)
    {
        // The time scalar came with revision 1; before it, and in SU, the bytes may hold anything.
        var scalar = header.Int16(215);
        var isScalar = (isOurs || layout.Variant == SegyVariant.Standard) && Math.Abs((int)scalar) is 10 or 100 or 1000 or 10000;
        var delayS = Scaled(header.Int16(109), isScalar ? scalar : 1) / 1000;
        return isOurs ? Math.Round(delayS + header.Int32(233) / 1e9, 9) : delayS;
    }

    private static double Scale(Fields header, bool isPasscal) =>
        isPasscal ? Math.Abs(header.Single(221)) is > 1e-30f and < 1e30f and var factor ? factor / (double)Math.Max((int)header.Int16(121), 1) : 1
        : header.Int16(169) is > 0 and < 64 and var weighting ? Math.ScaleB(1, -weighting)
        : 1;

    private static (Site Shot, Site Station) Sites(Fields header, Site shot, Site station, double unitKm, bool isOurs)
    {
        var heightScalar = header.Int16(69);
        double? Height(int stored) => stored != 0 && Scaled(stored, heightScalar) * unitKm is > -12 and < 12 and var km ? Math.Round(km, 10) : null;
        double? Depth(int stored) => Height(stored) is { } km ? Math.Abs(km) : null;

        // segyio 1.8 writes the water depth at the source as two bytes, not four.
        var waterKm = Depth(header.Int32(61)) ?? (header.Int16(63) == 0 ? Depth(header.UInt16(61)) : null);
        shot = shot with { ElevationKm = Height(header.Int32(45)), ShotDepthKm = Depth(header.Int32(49)), WaterDepthKm = waterKm };
        station = station with { WaterDepthKm = Depth(header.Int32(65)) };
        station = station with { ElevationKm = Height(header.Int32(41)) ?? (isOurs && station.WaterDepthKm > 0 ? 0 : null) };

        var (scalar, units) = (header.Int16(71), header.Int16(89));
        double shotX = Scaled(header.Int32(73), scalar), shotY = Scaled(header.Int32(77), scalar), x = Scaled(header.Int32(81), scalar), y = Scaled(header.Int32(85), scalar);
        if (shotX == 0 && shotY == 0 && x == 0 && y == 0 && (units != 1 || header.Int32(37) != 0))
        {
            return (shot, station);
        }

        double Km(double stored) => Math.Round(stored * unitKm, 10);
        Site Placed(Site site, double east, double north) =>
            units is 2 or 3 or 4 ? Geographic(site, Degrees(east, units), Degrees(north, units))
            : Math.Max(Math.Abs(Km(east)), Math.Abs(Km(north))) > 1e5 ? site
            : shotY == 0 && y == 0 ? site with { XKm = Km(east) }
            : site with { EastingKm = Km(east), NorthingKm = Km(north) };
        return (Placed(shot, shotX, shotY), Placed(station, x, y));
    }

    private static Site Geographic(Site site, double longitude, double latitude) =>
        Math.Abs(latitude) <= 90 && Math.Abs(longitude) <= 360 && (latitude, longitude) != (0, 0) ? site with { Latitude = latitude, Longitude = longitude } : site;

    /// <summary>From seconds of arc (2), degrees (3) or DDDMMSS (4).</summary>
    private static double Degrees(double value, int units) =>
        units == 2 ? value / 3600 : units == 3 ? value : Math.Truncate(value / 10000) + Math.Truncate(value % 10000 / 100) / 60 + value % 100 / 3600;

    /// <summary>The offset field holds whole metres, so coordinates that agree with it refine it, and stand in where it is empty.</summary>
    private static double? Offset(Fields header, Site shot, Site station, double unitKm, bool isOurs)
    {
        var stored = (header.Int32(37) + (isOurs ? header.Int16(237) / 1e4 : 0)) * unitKm;
        if (isOurs && stored != 0)
        {
            return Math.Round(stored, 10);
        }

        var along = station.XKm - shot.XKm;
        var isNear = Math.Abs(station.Latitude - shot.Latitude ?? 0) + Math.Abs(station.Longitude - shot.Longitude ?? 0) < 90;
        if ((along ?? (stored == 0 || shot.Latitude is null) switch { true when isNear => SiteMap.Between(shot, station, Ellipsoid.Wgs84)?.RangeKm, _ => null }) is not { } computed)
        {
            return stored == 0 ? null : stored;
        }

        // Some programs apply the coordinate scalar to the offset too.
        bool Agrees(double offsetKm) => Math.Abs(Math.Abs(offsetKm) - Math.Abs(computed)) <= 1.001 * unitKm;
        var size = stored == 0 || Agrees(stored) || Agrees(Scaled(1, header.Int16(71)) * stored) ? computed : stored;
        return Math.Round(Math.CopySign(size, along is null or 0 ? stored : along.Value), 10);
    }

    private static double Scaled(int value, int scalar) => scalar < 0 ? value / -(double)scalar : value * (double)Math.Max(scalar, 1);
}
