-- Run once with psql, as a superuser, with OWNER_PASSWORD and PORTAL_PASSWORD in the environment.
\getenv owner_password OWNER_PASSWORD
\getenv portal_password PORTAL_PASSWORD

CREATE ROLE tuoguan_owner LOGIN PASSWORD :'owner_password';
CREATE ROLE tuoguan LOGIN PASSWORD :'portal_password';
CREATE DATABASE tuoguan OWNER tuoguan_owner TEMPLATE template0 ENCODING 'UTF8';
REVOKE ALL ON DATABASE tuoguan FROM PUBLIC;
